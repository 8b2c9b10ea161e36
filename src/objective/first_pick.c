/* Prepares greedy's first step, at which there may be no caps. It lowers the caps that could never
 * bind. Losses that an outlier has made nearly equal cannot be told apart in single precision, so
 * it bounds those in other ways. */
#include "objective/first_pick.h"

#include "base/memory.h"
#include "ground/centre.h"
#include "ground/measure.h"
#include "objective/distances/gain_bounds.h"
#include "objective/problem/request.h"

/* Far more than double precision loses over the longest row. */
#define MARGIN 1e-10

/* The most that double precision loses of a distance, as a share of it. */
static double exact_error(const exemplar_problem *problem)
{
    return exm_error_bound_for(problem, EXM_FORM_HOST, EXM_WORST_CASE).of_distance;
}

/* For squared distances, one row's loss is that of the mean plus its distance to the mean. */
static exemplar_status bound_by_mean(const exemplar_problem *problem, exm_heap *candidates)
{
    const exm_ground *ground = &problem->ground, *whole = ground->whole;
    const unsigned threads = problem->setup.threads;
    EXM_SCRATCH(scratch);
    double *mean = exm_take(&scratch, ground->columns, sizeof(double));
    double *distances = exm_take(&scratch, exm_choices(ground), sizeof(double));
    EXM_TRY(scratch.status);
    EXM_TRY(exm_weighted_mean(ground, &ground->matrix, ground->centre, threads, mean));
    double length = 0, *own = distances + whole->first_row;
    for (size_t c = 0; c < ground->columns; c++)
        length = hypot(length, mean[c]);
    /* How far the rounded mean can lie from the true one. */
    const double radius = sqrt(ground->largest_norm);
    const double shift = fmin(0x1p-52 * length, radius) + 0x1p-48 * radius;
    EXM_TRY(exm_measure_plainly(ground, threads, mean, own));
    const double margin = 8 * exact_error(problem);
    const double least_loss = exm_ground_average(ground, own) - shift * shift;
    if (whole != ground)
        EXM_TRY(exm_measure_plainly(whole, threads, mean, own));
    EXM_TRY(exm_ranks_gather(ground->ranks, distances, sizeof *distances, whole->rows));
    for (size_t j = 0; j < candidates->count; j++) {
        const double apart = fmax(sqrt(distances[candidates->heap[j].row]) - shift, 0);
        candidates->heap[j].bound = -(least_loss + apart * apart) * (1 - margin);
    }
    return EXEMPLAR_OK;
}

/* A candidate's loss on the usual rows is no less than their caps less its gain over them, whatever
 * the caps. Its loss on the few outliers is taken exactly. */
static exemplar_status bound_apart(exemplar_problem *problem, exm_heap *candidates)
{
    enum { BATCH = 256 * EXM_EXACT_BATCH };
    const exm_ground *ground = &problem->ground;
    const double usual = ground->largest_usual_norm, margin = 4 * exact_error(problem);
    EXM_SCRATCH(scratch);
    exm_caps caps = {exm_take(&scratch, ground->rows, sizeof(double))};
    size_t *outliers = exm_take(&scratch, ground->rows, sizeof *outliers), count = 0;
    size_t *rows = exm_take(&scratch, BATCH, sizeof *rows);
    double *gains = exm_take(&scratch, BATCH, sizeof *gains), on_outliers[EXM_EXACT_BATCH];
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < ground->rows; i++) {
        const bool is_outlier = ground->norms[i] > usual / 16;
        caps.values[i] =
            is_outlier ? 0 : exm_metric_reach(&ground->metric, ground->norms[i], usual / 128);
        outliers[count] = i;
        count += is_outlier;
    }
    exm_caps_changed(problem, &caps);
    for (size_t first = 0; first < candidates->count; first += BATCH) {
        exm_candidate *own = candidates->heap + first;
        const size_t batch = min_size(BATCH, candidates->count - first);
        for (size_t j = 0; j < batch; j++)
            rows[j] = own[j].row;
        EXM_TRY(exm_gain_bounds(problem, &caps, rows, batch, gains));
        for (size_t j = 0; j < batch; j++) {
            if (j % EXM_EXACT_BATCH == 0)
                EXM_TRY(exm_exact_gains(problem, &(exm_caps){0}, rows + j,
                                        min_size(EXM_EXACT_BATCH, batch - j),
                                        (exm_row_list){outliers, 0, count}, on_outliers, NULL));
            own[j].bound = gains[j] - (caps.mean - on_outliers[j % EXM_EXACT_BATCH]) * (1 - margin);
        }
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_bound_first_losses(exemplar_problem *problem, exm_heap *candidates,
                                       bool *is_done)
{
    const exm_ground *ground = &problem->ground;
    const bool by_mean = exm_is_squared(ground->metric.traits->formula) && !ground->has_zero_rows;
    *is_done = by_mean || ground->mean_norm > 16 * ground->usual_norm;
    return by_mean    ? bound_by_mean(problem, candidates)
           : *is_done ? bound_apart(problem, candidates)
                      : EXEMPLAR_OK;
}

const exm_caps *exm_first_caps(exm_solution *solution)
{
    static const exm_caps none;
    const exm_ground *ground = &solution->problem->ground;
    double *caps = solution->caps.values;
    bool binding = false;
    for (size_t i = 0; solution->e0 && i < ground->rows; i++) {
        /* A zero row has another direction as a member than it has here. */
        const double reach =
            ground->has_zero_rows ? INFINITY
            : exm_is_lookup(ground)
                ? ground->extent
                : exm_metric_reach(&ground->metric, ground->norms[i], ground->largest_norm);
        binding = binding || solution->e0[i] < reach * (1 + MARGIN);
        caps[i] = fmin(solution->e0[i], reach * (1 + MARGIN));
    }
    binding = exm_ranks_any(ground->ranks, binding);
    if (binding)
        exm_caps_changed(solution->problem, &solution->caps);
    return binding ? &solution->caps : &none;
}

size_t exm_central_row(const exm_ground *ground, const exm_pool *pool)
{
    double least = INFINITY, best = INFINITY;
    for (size_t j = 0; !exm_is_lookup(ground) && j < pool->count; j++) {
        const size_t row = pool->rows[j] - ground->first_row;
        if (row < ground->whole->rows && ground->whole->norms[row] < least) {
            least = ground->whole->norms[row];
            best = (double)pool->rows[j];
        }
    }
    const bool leads = least == -exm_ranks_max(ground->ranks, -least);
    best = -exm_ranks_max(ground->ranks, leads ? -best : -INFINITY);
    return isfinite(best) ? (size_t)best : pool->rows[0];
}
