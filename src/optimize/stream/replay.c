/* Values a bank's rows on a new sample. They come again in the stream's order, so that each is
 * measured once for all the sieves that hold it. */
#include "core/memory.h"
#include "core/sizes.h"
#include "optimize/stream/bank.h"

#include <stdlib.h>
#include <string.h>

static exemplar_status load(exm_judge *judge, const exm_held *const *rows, double *room,
                            size_t *count)
{
    const size_t columns = judge->problem->info.columns;
    for (size_t j = 0; j < *count; j++)
        memcpy(room + j * columns, rows[j]->vector, columns * sizeof *room);
    const exm_matrix vectors = {
        .view = {room, EXEMPLAR_FP64, *count, columns, (ptrdiff_t)columns, 1}, .factor = 1};
    return exm_judge_load(judge, &vectors, 0, count);
}

/* Adds that row of the batch if it is the next that the old sieve has. */
static exemplar_status follow(exm_judge *judge, exm_sieve *sieve, const exm_sieve *old,
                              const exm_held *held, size_t row)
{
    if (!old || sieve->count == old->count || old->members[sieve->count] != held)
        return EXEMPLAR_OK;
    double gain;
    EXM_TRY(exm_judge_gain(judge, row, &sieve->cover, &gain));
    return exm_sieve_add(sieve, judge, old->members[sieve->count], gain);
}

static exemplar_status replay(exm_bank *bank, const exm_bank *old, const exm_held *const *rows,
                              size_t all, double *room)
{
    exm_judge *judge = &bank->judge;
    for (size_t first = 0, count; first < all; first += count) {
        count = min_size(all - first, judge->table.capacity);
        EXM_TRY(load(judge, rows + first, room, &count));
        for (size_t row = 0; row < count; row++) {
            EXM_TRY(follow(judge, bank->retired, old->retired, rows[first + row], row));
            for (size_t j = 0; j < old->count; j++)
                EXM_TRY(follow(judge, bank->sieves[j], old->sieves[j], rows[first + row], row));
        }
    }
    if (!old->single)
        return EXEMPLAR_OK;
    bank->single = old->single;
    bank->single->users++;
    EXM_TRY(load(judge, &(const exm_held *){old->single}, room, &(size_t){1}));
    return exm_judge_gain(judge, 0, &bank->empty, &bank->single_value);
}

exemplar_status exm_bank_replay(exm_bank *bank, const exm_bank *old)
{
    size_t count;
    const exm_held **rows = exm_held_list(old, NULL, &count);
    double *room =
        exm_allocate(bank->judge.table.capacity, bank->judge.problem->info.columns * sizeof *room);
    const exemplar_status status =
        rows && room ? replay(bank, old, rows, count, room) : EXEMPLAR_ERROR_MEMORY;
    free((void *)rows);
    free(room);
    return status;
}
