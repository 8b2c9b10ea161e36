/* A file in memory, without a copy. Its pages belong to the system's cache, which can drop them and
 * share them between processes. */
#ifndef CLI_READ_INPUT_MAPPING_H
#define CLI_READ_INPUT_MAPPING_H

#include "cli/read/input/input.h"

typedef struct {
    void *start; /* NULL if nothing is mapped */
    size_t bytes;
    const char *unread; /* where the reading stood */
} mapping;

/* Maps a plain file, unless the system refuses or the unread part does not start on a multiple of
 * `alignment`. It says nothing, since the file can still be read. */
bool mapping_open(mapping *map, const input *in, size_t alignment);
void mapping_close(mapping *map);

#endif
