/* Lists the rows that a stream holds. */
#include "core/memory.h"
#include "core/sizes.h"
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
static size_t list_all(const exm_bank *bank, const exm_sieve *sieve, const exm_held **list)
{
    size_t count = list_members(bank ? bank->retired : sieve, list, 0);
    for (size_t j = 0; bank && j < bank->count; j++)
        count = list_members(bank->sieves[j], list, count);
    return count;
}

const exm_held **exm_held_list(const exm_bank *bank, const exm_sieve *sieve, size_t *count)
{
    const size_t listed = list_all(bank, sieve, NULL);
    const exm_held **list = exm_allocate(listed, sizeof(exm_held *));
    *count = 0;
    if (!list)
        return NULL;
    list_all(bank, sieve, list);
    qsort((void *)list, listed, sizeof(exm_held *), by_position);
    for (size_t j = 0; j < listed; j++)
        if (*count == 0 || list[j] != list[*count - 1])
            list[(*count)++] = list[j];
    return list;
}

exemplar_status exm_stream_positions(exemplar_stream *stream, size_t *count)
{
    const size_t sampled = stream->origin == EXM_GIVEN ? 0 : stream->reservoir.count;
    size_t held_count;
    const exm_held **held = exm_held_list(stream->bank, NULL, &held_count);
    free(stream->positions);
    size_t *all = stream->positions = held ? exm_allocate(sampled + held_count, sizeof *all) : NULL;
    if (all) {
        memcpy(all, stream->reservoir.positions, sampled * sizeof *all);
        for (size_t j = 0; j < held_count; j++)
            all[sampled + j] = held[j]->position;
        qsort(all, sampled + held_count, sizeof *all, compare_sizes);
        for (size_t j = 0; j < sampled + held_count; j++)
            if (*count == 0 || all[j] != all[*count - 1])
                all[(*count)++] = all[j];
    }
    free((void *)held);
    return all ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}
