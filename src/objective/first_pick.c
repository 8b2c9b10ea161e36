/* Prepares greedy's first step. It lowers the caps that could never bind and, for squared
 * distances, bounds every loss from the mean. */
#include "objective/first_pick.h"

#include "base/memory.h"
#include "ground/centre.h"
#include "ground/measure.h"

/* Far more than double precision loses over the longest row. */
#define MARGIN 1e-10

/* For squared distances, one row's loss is that of the mean plus its distance to the mean. */
exemplar_status exm_bound_by_mean(const exemplar_problem *problem, exm_heap *candidates)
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
    const double least_loss = exm_ground_average(ground, own) - shift * shift;
    if (whole != ground)
        EXM_TRY(exm_measure_plainly(whole, threads, mean, own));
    EXM_TRY(exm_ranks_gather(ground->ranks, distances, sizeof *distances, whole->rows));
    for (size_t j = 0; j < candidates->count; j++) {
        const double apart = fmax(sqrt(distances[candidates->heap[j].row]) - shift, 0);
        candidates->heap[j].bound = -(least_loss + apart * apart) * (1 - MARGIN);
    }
    return EXEMPLAR_OK;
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
            ground->has_zero_rows
                ? INFINITY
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
    size_t best = pool->rows[0];
    for (size_t j = 1; !ground->ranks && !exm_is_lookup(ground) && j < pool->count; j++)
        best = ground->norms[pool->rows[j]] < ground->norms[best] ? pool->rows[j] : best;
    return best;
}
