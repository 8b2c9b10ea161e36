/* A stable counting sort, in three steps: count each item's bucket, close the counts, and then ask
 * for each item's place, in the same order. Bucket j then runs from starts[j] up to starts[j + 1].
 */
#ifndef EXM_BASE_BUCKETS_H
#define EXM_BASE_BUCKETS_H

#include "base/memory.h"

/* Gives `starts` for so many buckets, or NULL. */
static inline size_t *exm_buckets_new(size_t buckets, exm_arena *arena)
{
    return exm_take_zeros(arena, buckets + 2, sizeof(size_t));
}

static inline void exm_buckets_count(size_t *starts, size_t bucket)
{
    starts[bucket + 2]++;
}

/* Returns how many items were counted. */
static inline size_t exm_buckets_close(size_t *starts, size_t buckets)
{
    for (size_t j = 0; j < buckets; j++)
        starts[j + 2] += starts[j + 1];
    return starts[buckets + 1];
}

static inline size_t exm_buckets_peek(const size_t *starts, size_t bucket)
{
    return starts[bucket + 1];
}

static inline size_t exm_buckets_place(size_t *starts, size_t bucket)
{
    return starts[bucket + 1]++;
}

#endif
