/* Checks and copies the rows' weights. The copy is scaled by a power of two, so that no weighted
 * sum overflows. */
#include "ground/weights.h"

#include "base/memory.h"

exemplar_status exm_check_weights(const double *weights, size_t count, size_t numbered_from)
{
    for (size_t i = 0; weights && i < count; i++)
        if (!(weights[i] >= 0 && isfinite(weights[i])))
            return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                            "the weight of row %zu is %g, but must be finite and not negative",
                            numbered_from + i, weights[i]);
    return EXEMPLAR_OK;
}

exemplar_status exm_copy_weights(exm_ground *ground, const double *weights)
{
    ground->total_weight = (double)ground->all_rows;
    ground->own_weight = (double)ground->rows;
    ground->lightest = 1;
    if (!exm_ranks_any(ground->ranks, weights))
        return EXEMPLAR_OK;
    double heaviest = 0;
    EXM_TRY(exm_check_weights(weights, ground->rows, ground->first_row));
    for (size_t i = 0; i < ground->rows; i++)
        heaviest = fmax(heaviest, weights ? weights[i] : 1);
    heaviest = exm_ranks_max(ground->ranks, heaviest);
    if (heaviest == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "every weight is 0, but some row must count");
    ground->weights = exm_take(&ground->arena, ground->rows, sizeof(double));
    EXM_TRY(ground->arena.status);
    ground->weight_exponent = -ilogb(heaviest);
    exm_total total = {0};
    for (size_t i = 0; i < ground->rows; i++) {
        const double weight = weights ? weights[i] : 1;
        ground->weights[i] = ldexp(weight, ground->weight_exponent);
        total_add(&total, ground->weights[i]);
        if (weight > 0)
            ground->lightest = fmin(ground->lightest, ground->weights[i]);
    }
    ground->own_weight = total_value(total);
    ground->total_weight = exm_ranks_sum(ground->ranks, total);
    ground->lightest = -exm_ranks_max(ground->ranks, -ground->lightest);
    return EXEMPLAR_OK;
}
