/* Greedy's first step. */
#include "optimize/opening.h"

#include "core/memory.h"

#include <stdlib.h>

/* Far more than double precision loses over the longest row. */
#define MARGIN 1e-10

/* One row's loss is that of the mean plus its distance to the mean. */
static exemplar_status bound_by_mean(const exm_solution *solution, exm_candidates *candidates,
                                     double radius)
{
    const exm_ground *ground = &solution->problem->ground;
    const unsigned threads = solution->problem->setup.threads;
    double *mean = exm_allocate(ground->columns, sizeof(double));
    double *distances = exm_allocate(ground->rows, sizeof(double));
    const bool allocated = mean && distances;
    if (allocated) {
        exm_ground_mean(ground, threads, mean);
        exm_exact_distances(ground, threads, mean, distances);
        double length = 0;
        for (size_t c = 0; c < ground->columns; c++)
            length = hypot(length, mean[c]);
        /* How far the rounded mean can lie from the true one. */
        const double shift = fmin(0x1p-52 * length, radius) + 0x1p-48 * radius;
        const double least_loss = exm_ground_average(ground, distances) - shift * shift;
        for (size_t j = 0; j < candidates->count; j++) {
            const double apart = fmax(sqrt(distances[candidates->heap[j].row]) - shift, 0);
            candidates->heap[j].bound =
                solution->caps.mean * (1 + 0x1p-48) - (least_loss + apart * apart) * (1 - MARGIN);
        }
        exm_candidates_order(candidates);
    }
    free(mean);
    free(distances);
    return allocated ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

exemplar_status exm_open_greedy(exm_solution *solution, exm_candidates *candidates, bool *bounded)
{
    const exm_ground *ground = &solution->problem->ground;
    double *caps = solution->caps.values, largest = 0;
    for (size_t i = 0; i < ground->rows; i++)
        largest = fmax(largest, ground->norms[i]);
    const double radius = sqrt(largest);
    *bounded = true;
    for (size_t i = 0; i < ground->rows; i++) {
        const double reach = (sqrt(ground->norms[i]) + radius) * (1 + MARGIN);
        *bounded = *bounded && caps[i] >= reach * reach;
        caps[i] = fmin(caps[i], reach * reach);
    }
    exm_caps_changed(solution->problem, &solution->caps);
    return *bounded ? bound_by_mean(solution, candidates, radius) : EXEMPLAR_OK;
}
