/* Maps a whole file for reading. The mapping outlives the file's descriptor. */
#include "cli/read/input/mapping.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Reading one byte may map a run of this many. */
enum { LARGEST_PAGE = 2 << 20 };

bool mapping_of_file(mapping *map, int descriptor, size_t bytes, size_t done, size_t most_held)
{
    void *start = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (start == MAP_FAILED)
        return false;
    *map = (mapping){start, bytes, (const char *)start + done};
    if (most_held == 0 || bytes <= most_held)
        return true;
    map->descriptor = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
    map->copy = map->descriptor < 0 ? NULL : calloc(1, sizeof *map->copy);
    if (!map->copy && map->descriptor >= 0)
        close(map->descriptor);
    return true;
}

bool mapping_open(mapping *map, const input *in, size_t alignment, size_t most_held)
{
    const uint64_t left = input_left(in);
    struct stat about;
    if (left == UINT64_MAX || left == 0 || fstat(in->descriptor, &about) != 0 ||
        (uint64_t)about.st_size > SIZE_MAX / 2 || ((uint64_t)about.st_size - left) % alignment != 0)
        return false;
    const size_t bytes = (size_t)about.st_size;
    return mapping_of_file(map, in->descriptor, bytes, bytes - (size_t)left, most_held);
}

void mapping_close(mapping *map)
{
    if (map->start)
        munmap(map->start, map->bytes);
    if (map->copy) {
        close(map->descriptor);
        free(map->copy->data);
        free(map->copy);
    }
    *map = (mapping){0};
}

void mapping_pass(const mapping *map, const void *start, const void *end)
{
    if (!map->copy)
        return;
    char *base = map->start;
    const size_t first = (size_t)((const char *)start - base) / LARGEST_PAGE * LARGEST_PAGE,
                 last = (size_t)((const char *)end - base) / LARGEST_PAGE * LARGEST_PAGE;
    madvise(base + first, last - first, MADV_DONTNEED);
}

const char *mapping_peek(const mapping *map, const char *start, size_t count)
{
    const bool is_copied = map->copy && count > 0 && array_reserve(map->copy, count, 1) &&
                           pread(map->descriptor, map->copy->data, count,
                                 start - (const char *)map->start) == (ssize_t)count;
    return is_copied ? map->copy->data : start;
}
