/* Priority sampling (Duffield, Lund and Thorup, 2007). A row's priority is its importance over a
 * uniform number, and the highest are taken. Each row's weight is then divided by its chance of
 * beating the highest priority that is not taken. That estimates every sum without bias, and for
 * equal importances it is a plain uniform sample. */
#include "ground/draw.h"

#include "base/order.h"
#include "base/sizes.h"

#include <string.h>

static bool may_be_drawn(const exm_ground *ground, const double *distances, size_t row)
{
    return exm_weight(ground, row) > 0 && (!distances || distances[row] > 0);
}

static void take_all(exm_draw *sample, const exm_ground *ground, const double *distances)
{
    for (size_t row = 0; row < ground->rows; row++)
        if (may_be_drawn(ground, distances, row)) {
            sample->rows[sample->count] = row;
            sample->weights[sample->count++] = exm_weight(ground, row);
        }
}

exemplar_status exm_find_threshold(exm_ranks *ranks, const double *priorities, size_t count,
                                   size_t size, double *threshold)
{
    EXM_SCRATCH(scratch);
    size_t all;
    const size_t own = min_size(count, size + 1), before = exm_ranks_before(ranks, own, &all);
    double *copy = exm_take(&scratch, count, sizeof *copy),
           *leaders = exm_take(&scratch, all, sizeof *leaders);
    EXM_TRY(scratch.status);
    /* The selection leaves the highest at the front. */
    if (own > 0)
        exm_nth_largest(memcpy(copy, priorities, count * sizeof *copy), count, own - 1);
    memcpy(leaders + before, copy, own * sizeof *copy);
    EXM_TRY(exm_ranks_gather(ranks, leaders, sizeof *leaders, own));
    *threshold = all > size ? exm_nth_largest(leaders, all, size) : 0;
    return EXEMPLAR_OK;
}

static exemplar_status take_some(exm_draw *sample, const exm_ground *ground,
                                 const double *distances, const double *importance, size_t size,
                                 exm_random *random)
{
    EXM_SCRATCH(scratch);
    double *priorities = exm_take(&scratch, ground->rows, sizeof *priorities), threshold;
    EXM_TRY(scratch.status);
    size_t count = 0, all;
    for (size_t row = 0; row < ground->rows; row++)
        count += may_be_drawn(ground, distances, row);
    /* Each row draws the number that it would draw if one process had all. */
    exm_random own = *random;
    exm_random_skip(&own, exm_ranks_before(ground->ranks, count, &all));
    exm_random_skip(random, all);
    for (size_t row = 0; row < ground->rows; row++)
        priorities[row] =
            may_be_drawn(ground, distances, row)
                ? (importance ? fmax(importance[row], 0x1p-900) : exm_weight(ground, row)) /
                      exm_random_unit(&own)
                : 0;
    EXM_TRY(exm_find_threshold(ground->ranks, priorities, ground->rows, size, &threshold));

    exm_total total = {0};
    double least_ratio = 1;
    for (size_t row = 0; row < ground->rows; row++) {
        if (priorities[row] <= threshold)
            continue;
        const double weight = exm_weight(ground, row);
        const double raised =
            fmax(weight,
                 importance ? weight * (threshold / fmax(importance[row], 0x1p-900)) : threshold);
        sample->rows[sample->count] = row;
        sample->weights[sample->count++] = raised;
        least_ratio = fmin(least_ratio, weight / raised);
        total_add(&total, raised);
    }
    least_ratio = -exm_ranks_max(ground->ranks, -least_ratio);
    sample->share = least_ratio * exm_ranks_sum(ground->ranks, total) / ground->total_weight;
    return EXEMPLAR_OK;
}

exemplar_status exm_draw_rows(exm_draw *sample, const exm_ground *ground, const double *distances,
                              const double *importance, size_t size, exm_random *random)
{
    sample->rows = exm_take(&sample->arena, min_size(size, ground->rows), sizeof(size_t));
    sample->weights = exm_take(&sample->arena, min_size(size, ground->rows), sizeof(double));
    EXM_TRY(sample->arena.status);
    if (size < ground->all_rows)
        return take_some(sample, ground, distances, importance, size, random);
    take_all(sample, ground, distances);
    return EXEMPLAR_OK;
}

exemplar_status exm_draw_by_cost(exm_draw *sample, const exm_ground *ground,
                                 const double *distances, size_t size, exm_random *random)
{
    if (size >= ground->all_rows)
        return exm_draw_rows(sample, ground, distances, NULL, size, random);
    const double *costs = distances;
    double loss = costs ? exm_ground_average(ground, costs) : INFINITY;
    if (!isfinite(loss) && exm_is_tiled(ground->metric.traits))
        loss = exm_ground_average(ground, costs = ground->norms);
    if (!costs || !(loss > 0 && isfinite(loss)))
        return exm_draw_rows(sample, ground, distances, NULL, size, random);
    EXM_SCRATCH(scratch);
    double *importance = exm_take(&scratch, ground->rows, sizeof *importance);
    EXM_TRY(scratch.status);
    for (size_t row = 0; row < ground->rows; row++)
        importance[row] = exm_weight(ground, row) * (1 + costs[row] / loss);
    return exm_draw_rows(sample, ground, distances, importance, size, random);
}
