/* A file in memory, without a copy. Its pages belong to the system's cache, which can drop them and
 * share them between processes. Those that have been read count as resident, though, so a file that
 * is larger than the command may hold is read sparingly. */
#ifndef CLI_READ_INPUT_MAPPING_H
#define CLI_READ_INPUT_MAPPING_H

#include "cli/base/array.h"
#include "cli/read/input/input.h"

typedef struct {
    void *start; /* NULL if nothing is mapped */
    size_t bytes;
    const char *unread; /* where the reading stood */
    array *copy;        /* NULL unless it is read sparingly, through the next */
    int descriptor;
} mapping;

/* Maps a plain file, unless the system refuses or the unread part does not start on a multiple of
 * `alignment`. It says nothing, since the file can still be read. `most_held` is as for a spool. */
bool mapping_open(mapping *map, const input *in, size_t alignment, size_t most_held);

/* The same for a file of so many bytes, of which the first `done` have been read. */
bool mapping_of_file(mapping *map, int descriptor, size_t bytes, size_t done, size_t most_held);
void mapping_close(mapping *map);

/* For a pass in order: tells that the bytes from `start` to `end` have been read. */
void mapping_pass(const mapping *map, const void *start, const void *end);

/* For reading in no order: gives those bytes, or a copy that lasts until the next call. The map may
 * be all zeros. */
const char *mapping_peek(const mapping *map, const char *start, size_t count);

#endif
