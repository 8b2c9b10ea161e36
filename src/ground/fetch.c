/* Brings members to every rank. Slices are runs of rows, so sorted rows come rank by rank. */
#include "ground/fetch.h"

#include "base/sizes.h"
#include "metric/lengths.h"

#include <stdlib.h>
#include <string.h>

#define BATCH_BYTES (8 * EXM_MIB)

size_t exm_fetch_batch(const exm_ground *ground, const exm_sets *sets)
{
    if (!sets->are_spread)
        return max_size(sets->members.count, 1);
    return max_size(BATCH_BYTES / (exm_row_bytes(ground) + 3 * sizeof(size_t)), 1);
}

/* Returns how many are distinct, and writes each member's place among those. */
static size_t sort_members(const exm_row_list *members, size_t *distinct, size_t *places)
{
    for (size_t m = 0; m < members->count; m++)
        distinct[m] = exm_listed_row(members, m);
    const size_t count = sort_distinct(distinct, members->count);
    for (size_t m = 0; m < members->count; m++) {
        const size_t row = exm_listed_row(members, m);
        const size_t *found = bsearch(&row, distinct, count, sizeof row, compare_sizes);
        places[m] = (size_t)(found - distinct);
    }
    return count;
}

static exemplar_status exchange_rows(const exm_ground *whole, const size_t *rows, size_t count,
                                     char *storage)
{
    const size_t bytes = exm_row_bytes(whole);
    size_t own = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t row = rows[i] - whole->first_row;
        if (row < whole->rows) {
            const char *from = (const char *)whole->matrix.view.data + row * bytes;
            exm_touch(from);
            memcpy(storage + i * bytes, from, bytes);
            own++;
        }
    }
    EXM_TRY(exm_ranks_compare(whole->ranks, rows, count * sizeof *rows, "the rows of a call"));
    return exm_ranks_gather(whole->ranks, storage, bytes, own);
}

exemplar_status exm_fetch(exm_sets *sets, const exm_ground *ground, exm_arena *arena)
{
    const exm_ground *whole = ground->whole;
    if (!sets->are_spread)
        return EXEMPLAR_OK;
    size_t *distinct = exm_take(arena, sets->members.count, sizeof(size_t));
    size_t *places = exm_take(arena, sets->members.count, sizeof(size_t));
    EXM_TRY(arena->status);
    const size_t count = sort_members(&sets->members, distinct, places);
    char *storage = exm_take(arena, count, exm_row_bytes(whole));
    EXM_TRY(arena->status);
    EXM_TRY(exchange_rows(whole, distinct, count, storage));
    sets->are_spread = false;
    sets->origins = distinct;
    sets->members = (exm_row_list){places, 0, sets->members.count};
    sets->source.view.data = storage;
    sets->source.view.rows = count;
    if (whole->lengths)
        sets->source.lengths =
            exm_find_lengths(&(exm_matrix){sets->source.view, 1}, whole->metric.traits, 1, arena);
    return arena->status;
}
