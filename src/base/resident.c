/* Reads /proc/self/statm, which is cheap enough to ask very often, and /proc/self/smaps. */
#include "base/resident.h"

#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int exm_resident_open(void)
{
    return open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
}

size_t exm_resident_bytes(int descriptor)
{
    char text[64] = "";
    const char *second = pread(descriptor, text, sizeof text - 1, 0) > 0 ? strchr(text, ' ') : NULL;
    return second ? (size_t)strtoull(second, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) : 0;
}

/* A mapping's first line has its range, its rights, an offset, a device and a file's number. */
static bool is_file_around(const char *line, uintptr_t first, uintptr_t end)
{
    char *rest;
    if (strtoull(line, &rest, 16) > first || *rest != '-' || strtoull(rest + 1, &rest, 16) < end)
        return false;
    for (int field = 0; rest && field < 3; field++)
        rest = strchr(rest + 1, ' ');
    return rest && strtoull(rest, NULL, 10) != 0;
}

bool exm_is_mapped_file(const void *start, size_t bytes)
{
    static const char key[] = "Anonymous:";
    FILE *file = fopen("/proc/self/smaps", "re");
    if (!file)
        return false;
    char *line = NULL;
    size_t room = 0;
    bool is_found = false, is_unchanged = false;
    while (getline(&line, &room, file) > 0) {
        is_found = is_found || is_file_around(line, (uintptr_t)start, (uintptr_t)start + bytes);
        if (is_found && strncmp(line, key, strlen(key)) == 0) {
            is_unchanged = strtoull(line + strlen(key), NULL, 10) == 0;
            break;
        }
    }
    free(line);
    fclose(file);
    return is_unchanged;
}
