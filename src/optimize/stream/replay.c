/* Values the sieves' rows on a new sample. They come again in the stream's order, so that each is
 * measured once for all the sieves that hold it. */
#include "base/memory.h"
#include "base/sizes.h"
#include "optimize/stream/sieves.h"

#include <stdlib.h>
#include <string.h>

static exemplar_status load(exm_sample_gains *gains, const exm_held *const *rows, double *room,
                            size_t *count)
{
    const size_t columns = gains->problem->info.columns;
    for (size_t j = 0; j < *count; j++)
        memcpy(room + j * columns, rows[j]->vector, columns * sizeof *room);
    const exm_matrix vectors = {
        .view = {room, EXEMPLAR_FP64, *count, columns, (ptrdiff_t)columns, 1}, .factor = 1};
    EXM_TRY(exm_sample_gains_load(gains, &vectors, 0, count));
    return exm_sample_gains_fetch(gains, NULL);
}

/* Adds that row of the batch if it is the next that the old sieve has. */
static exemplar_status follow(exm_sample_gains *gains, exm_sieve *sieve, const exm_sieve *old,
                              const exm_held *held, size_t row)
{
    if (!old || sieve->count == old->count || old->members[sieve->count] != held)
        return EXEMPLAR_OK;
    double gain;
    EXM_TRY(exm_sample_gains_exact(gains, row, &sieve->caps, &gain));
    return exm_sieve_add(sieve, gains, old->members[sieve->count], gain);
}

static exemplar_status replay(exm_sieves *sieves, const exm_sieves *old,
                              const exm_held *const *rows, size_t all, double *room)
{
    exm_sample_gains *gains = &sieves->gains;
    for (size_t first = 0, count; first < all; first += count) {
        count = min_size(all - first, gains->table.capacity);
        EXM_TRY(load(gains, rows + first, room, &count));
        for (size_t row = 0; row < count; row++) {
            EXM_TRY(follow(gains, sieves->retired, old->retired, rows[first + row], row));
            for (size_t j = 0; j < old->count; j++)
                EXM_TRY(follow(gains, sieves->all[j], old->all[j], rows[first + row], row));
        }
    }
    if (!old->single)
        return EXEMPLAR_OK;
    sieves->single = old->single;
    sieves->single->users++;
    EXM_TRY(load(gains, &(const exm_held *){old->single}, room, &(size_t){1}));
    return exm_sample_gains_exact(gains, 0, &sieves->empty, &sieves->single_value);
}

exemplar_status exm_sieves_replay(exm_sieves *sieves, const exm_sieves *old)
{
    EXM_SCRATCH(scratch);
    size_t count;
    const exm_held **rows = exm_held_list(old, NULL, &count, &scratch);
    const exm_sample_gains *gains = &sieves->gains;
    double *room =
        exm_take(&scratch, gains->table.capacity, gains->problem->info.columns * sizeof *room);
    EXM_TRY(scratch.status);
    return replay(sieves, old, rows, count, room);
}
