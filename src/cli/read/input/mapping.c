/* Maps a whole file for reading. The mapping outlives the file's descriptor. */
#include "cli/read/input/mapping.h"

#include <sys/mman.h>
#include <sys/stat.h>

bool mapping_open(mapping *map, const input *in, size_t alignment)
{
    const uint64_t left = input_left(in);
    struct stat about;
    if (left == UINT64_MAX || left == 0 || fstat(in->descriptor, &about) != 0 ||
        (uint64_t)about.st_size > SIZE_MAX / 2 || ((uint64_t)about.st_size - left) % alignment != 0)
        return false;
    const size_t bytes = (size_t)about.st_size;
    void *start = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, in->descriptor, 0);
    if (start == MAP_FAILED)
        return false;
    *map = (mapping){start, bytes, (const char *)start + (bytes - left)};
    return true;
}

void mapping_close(mapping *map)
{
    if (map->start)
        munmap(map->start, map->bytes);
    *map = (mapping){0};
}
