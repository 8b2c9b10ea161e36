/* Bytes that are collected in memory, and in a temporary file once they are too many. Either way
 * they end up in one piece. It starts as zeros. */
#ifndef CLI_READ_INPUT_SPOOL_H
#define CLI_READ_INPUT_SPOOL_H

#include "cli/base/array.h"
#include "cli/read/input/mapping.h"

#include <stdio.h>

typedef struct {
    array held;
    FILE *file;
    size_t written;
    mapping map; /* of that file, or of one that had the bytes already */
} spool;

/* Up to `most_held` bytes stay in memory, or all if that is 0. */
bool spool_add(spool *own, const void *bytes, size_t count, size_t most_held);

static inline size_t spool_size(const spool *own)
{
    return own->written + own->held.count;
}

/* Nothing may be added after this, unless all has stayed in memory. */
bool spool_finish(spool *own);

static inline const char *spool_bytes(const spool *own)
{
    return own->map.start ? own->map.unread : own->held.data;
}

/* Some of the bytes, as mapping_peek() gives them. */
static inline const char *spool_peek(const spool *own, size_t at, size_t count)
{
    return mapping_peek(&own->map, spool_bytes(own) + at, count);
}

void spool_free(spool *own);

#endif
