/* A stable counting sort, in three steps: count each item's bucket, close the counts, and then ask
 * for each item's place, in the same order. Bucket j then runs from starts[j] up to starts[j + 1].
 */
#ifndef EXM_BASE_BUCKETS_H
#define EXM_BASE_BUCKETS_H

#include "base/memory.h"

#include <stdbool.h>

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

static inline size_t exm_buckets_place(size_t *starts, size_t bucket)
{
    return starts[bucket + 1]++;
}

/* The same sort on several threads, each of which takes a run of the things that hold the items.
 * The function goes through their items in order, and takes places[bucket]++ for each. It is called
 * twice for each run, and the second time that is the item's place. */
typedef void exm_bucket_pass(void *context, size_t first, size_t end, size_t *places,
                             bool is_counting);

/* `starts` has room for one more than the buckets. */
exemplar_status exm_sort_into_buckets(unsigned threads, size_t count, exm_bucket_pass *pass,
                                      void *context, size_t buckets, size_t *starts);

#endif
