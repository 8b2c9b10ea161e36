/* Sums over the rows of a ground set, and its units. The sums keep their rounding errors, so they
 * come out the same however the rows are spread over ranks. */
#include "ground/ground.h"

#include "base/sizes.h"

#include <stdlib.h>

void exm_ground_free(exm_ground *ground)
{
    if (ground->is_callers)
        exm_metric_free(&ground->metric);
    exm_arena_free(&ground->arena);
}

double exm_ground_average(const exm_ground *ground, const double *numbers)
{
    exm_total total = {0};
    for (size_t i = 0; i < ground->rows; i++)
        total_add_weighted(&total, exm_weight(ground, i), numbers[i]);
    return exm_ranks_sum(ground->ranks, total) / ground->total_weight;
}

double exm_ground_gain(const exm_ground *ground, const double *caps, const double *distances)
{
    exm_total total = {0};
    for (size_t i = 0; i < ground->rows; i++)
        if (distances[i] < caps[i])
            total_add_weighted(&total, exm_weight(ground, i), caps[i] - distances[i]);
    return exm_ranks_sum(ground->ranks, total) / ground->total_weight;
}

exemplar_status exm_ground_weigh_clusters(const exm_ground *ground, const double *distances,
                                          const size_t *labels, size_t count, double *sizes)
{
    EXM_SCRATCH(scratch);
    exm_total *totals = exm_take_zeros(&scratch, count, sizeof *totals);
    EXM_TRY(scratch.status);
    for (size_t i = 0; count > 0 && i < ground->rows; i++)
        if (distances[i] <= ground->metric.finite_limit && labels[i] != EXEMPLAR_UNSERVED)
            total_add(&totals[labels[i]], exm_weight(ground, i));
    EXM_TRY(exm_ranks_add_totals(ground->ranks, totals, count));
    for (size_t j = 0; j < count; j++)
        sizes[j] = ldexp(total_value(totals[j]), -ground->weight_exponent);
    return EXEMPLAR_OK;
}

double exm_ground_reach(const exm_ground *ground)
{
    if (exm_extent_is_reach(ground))
        return ground->extent;
    const double largest = fmax(ground->largest_norm, ground->has_zero_rows ? 1 : 0);
    return fmin(exm_metric_reach(&ground->metric, largest, largest),
                ground->metric.traits->ceiling);
}

double exm_usual_reach(const exm_ground *ground)
{
    const double norm = ground->largest_usual_norm, reach = exm_ground_reach(ground);
    return exm_has_outliers(ground) ? fmin(exm_metric_reach(&ground->metric, norm, norm), reach)
                                    : reach;
}

double exm_entry_unit(const exm_ground *ground)
{
    const double reach = exm_ground_reach(ground);
    return reach > 0x1p-900 && isfinite(reach) ? ldexp(1, 100 - ilogb(reach)) : 1;
}

double exm_ground_unscale(const exm_ground *ground, double distance)
{
    if (fabs(distance) > ground->metric.finite_limit)
        return copysign(INFINITY, distance);
    return ldexp(distance, -ground->metric.exponent);
}

size_t exm_ground_bytes(const exm_ground *ground)
{
    const size_t numbers =
        1 + (ground->weights ? 1U : 0) + (ground->squares ? 1U : 0) + (ground->lengths ? 3U : 0);
    return times(ground->rows, exm_row_bytes(ground) + numbers * sizeof(double));
}
