/* Brings members to every rank. Slices are runs of rows, so sorted rows come rank by rank. */
#include "team/fetch.h"

#include "core/lengths.h"
#include "core/memory.h"
#include "core/sizes.h"

#include <stdlib.h>
#include <string.h>

#define BATCH_BYTES (8 * EXM_MIB)

size_t exm_fetch_batch(const exm_ground *ground, const exm_sets *sets)
{
    if (!sets->are_spread)
        return max_size(sets->members.count, 1);
    return max_size(BATCH_BYTES / (exm_row_bytes(ground) + 3 * sizeof(size_t)), 1);
}

/* Returns how many are distinct. */
static size_t sort_members(exm_fetched *fetched, const exm_row_list *members)
{
    size_t *distinct = fetched->distinct, count = 0;
    for (size_t m = 0; m < members->count; m++)
        distinct[m] = exm_listed_row(members, m);
    qsort(distinct, members->count, sizeof *distinct, compare_sizes);
    for (size_t m = 0; m < members->count; m++)
        if (count == 0 || distinct[m] != distinct[count - 1])
            distinct[count++] = distinct[m];
    for (size_t m = 0; m < members->count; m++) {
        const size_t row = exm_listed_row(members, m);
        const size_t *found = bsearch(&row, distinct, count, sizeof row, compare_sizes);
        fetched->places[m] = (size_t)(found - distinct);
    }
    return count;
}

static exemplar_status exchange_rows(exm_fetched *fetched, const exm_ground *whole, size_t count)
{
    const size_t bytes = exm_row_bytes(whole);
    size_t own = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t row = fetched->distinct[i] - whole->first_row;
        if (row < whole->rows) {
            memcpy((char *)fetched->storage + i * bytes,
                   (const char *)whole->matrix.view.data + row * bytes, bytes);
            own++;
        }
    }
    EXM_TRY(exm_team_compare(whole->team, fetched->distinct, count * sizeof(size_t),
                             "the rows of a call"));
    return exm_team_gather(whole->team, fetched->storage, bytes, own);
}

exemplar_status exm_fetch(exm_fetched *fetched, const exm_ground *ground, const exm_sets *sets)
{
    const exm_ground *whole = ground->whole;
    *fetched = (exm_fetched){*sets, whole->matrix};
    if (!sets->are_spread)
        return EXEMPLAR_OK;
    fetched->distinct = exm_allocate(sets->members.count, sizeof(size_t));
    fetched->places = exm_allocate(sets->members.count, sizeof(size_t));
    if (!fetched->distinct || !fetched->places)
        return EXEMPLAR_ERROR_MEMORY;
    const size_t count = sort_members(fetched, &sets->members);
    fetched->storage = exm_allocate(count, exm_row_bytes(whole));
    if (!fetched->storage)
        return EXEMPLAR_ERROR_MEMORY;
    EXM_TRY(exchange_rows(fetched, whole, count));

    exm_sets *own = &fetched->sets;
    own->are_spread = false;
    own->origins = fetched->distinct;
    own->members = (exm_row_list){fetched->places, 0, sets->members.count};
    own->source.view.data = fetched->matrix.view.data = fetched->storage;
    own->source.view.rows = fetched->matrix.view.rows = count;
    if (!whole->lengths)
        return EXEMPLAR_OK;
    fetched->lengths = exm_lengths_new(&(exm_matrix){own->source.view, 1}, 1);
    own->source.lengths = fetched->matrix.lengths = fetched->lengths;
    return fetched->lengths ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

void exm_fetched_free(exm_fetched *fetched)
{
    free(fetched->distinct);
    free(fetched->places);
    free(fetched->storage);
    free(fetched->lengths);
}
