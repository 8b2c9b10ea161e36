/* Finds the rows of a mixed table that have no NaN. Each rank looks at its own. */
#include "objective/complete_rows.h"

#include <math.h>

exemplar_status exm_keep_complete_rows(const exm_ground *ground, exemplar_select_options *options,
                                       exm_arena *arena)
{
    const size_t offered = options->candidates ? options->candidate_count : ground->all_rows;
    bool *has_gap = exm_take_zeros(arena, ground->all_rows, sizeof *has_gap);
    size_t *kept = exm_take(arena, offered, sizeof *kept), count = 0;
    EXM_TRY(arena->status);
    const double *numbers = ground->matrix.view.data;
    for (size_t i = 0; i < ground->rows * ground->columns; i++)
        has_gap[ground->first_row + i / ground->columns] |= isnan(numbers[i]) != 0;
    EXM_TRY(exm_ranks_gather(ground->ranks, has_gap, sizeof *has_gap, ground->rows));
    /* A number that is out of range stays, and is refused with the others' words. */
    for (size_t j = 0; j < offered; j++) {
        kept[count] = options->candidates ? options->candidates[j] : j;
        count += kept[count] >= ground->all_rows || !has_gap[kept[count]];
    }
    if (offered > 0 &&
        count < (options->k > options->initial_count ? options->k - options->initial_count : 1))
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        "only %zu of %zu candidates have no missing value, which is too few", count,
                        offered);
    options->candidates = kept;
    options->candidate_count = count;
    options->only_complete = 0;
    return EXEMPLAR_OK;
}
