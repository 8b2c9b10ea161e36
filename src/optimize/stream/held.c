/* Lists the rows that a stream holds. Sieves share rows, so the list is sorted and its repeats are
 * dropped. */
#include "base/memory.h"
#include "base/sizes.h"
#include "optimize/stream/stream.h"

#include <stdlib.h>
#include <string.h>

static int by_position(const void *left, const void *right)
{
    const size_t a = (*(const exm_held *const *)left)->position;
    const size_t b = (*(const exm_held *const *)right)->position;
    return (a > b) - (a < b);
}

static size_t list_members(const exm_sieve *sieve, const exm_held **list, size_t count)
{
    for (size_t j = 0; sieve && list && j < sieve->count; j++)
        list[count + j] = sieve->members[j];
    return count + (sieve ? sieve->count : 0);
}

/* Returns their count, with repeats. `list` may be NULL. */
static size_t list_all(const exm_sieves *sieves, const exm_sieve *sieve, const exm_held **list)
{
    size_t count = list_members(sieves ? sieves->retired : sieve, list, 0);
    for (size_t j = 0; sieves && j < sieves->count; j++)
        count = list_members(sieves->all[j], list, count);
    return count;
}

const exm_held **exm_held_list(const exm_sieves *sieves, const exm_sieve *sieve, size_t *count,
                               exm_arena *arena)
{
    const size_t listed = list_all(sieves, sieve, NULL);
    const exm_held **list = exm_take(arena, listed, sizeof(exm_held *));
    *count = 0;
    if (!list)
        return NULL;
    list_all(sieves, sieve, list);
    qsort((void *)list, listed, sizeof(exm_held *), by_position);
    for (size_t j = 0; j < listed; j++)
        if (*count == 0 || list[j] != list[*count - 1])
            list[(*count)++] = list[j];
    return list;
}

exemplar_status exm_stream_positions(exemplar_stream *stream, size_t *count)
{
    const size_t sampled = stream->origin == EXM_GIVEN ? 0 : stream->reservoir.count;
    EXM_SCRATCH(scratch);
    size_t held_count;
    const exm_held **held = exm_held_list(stream->sieves, NULL, &held_count, &scratch);
    free(stream->positions);
    size_t *all = stream->positions = held ? exm_allocate(sampled + held_count, sizeof *all) : NULL;
    if (!all)
        return EXEMPLAR_ERROR_MEMORY;
    memcpy(all, stream->reservoir.positions, sampled * sizeof *all);
    for (size_t j = 0; j < held_count; j++)
        all[sampled + j] = held[j]->position;
    *count = sort_distinct(all, sampled + held_count);
    return EXEMPLAR_OK;
}
