/* Greedy's first step. */
#include "optimize/opening.h"

#include "core/centre.h"
#include "core/measure.h"
#include "core/memory.h"

#include <stdlib.h>

/* Far more than double precision loses over the longest row. */
#define MARGIN 1e-10

/* For squared distances, one row's loss is that of the mean plus its distance to the mean. */
static exemplar_status measure_from_mean(exm_ranking *ranking, double *mean, double *distances)
{
    const exm_ground *ground = &ranking->problem->ground, *whole = ground->whole;
    const unsigned threads = ranking->problem->setup.threads;
    exm_candidates *candidates = &ranking->candidates;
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
    EXM_TRY(exm_team_gather(ground->team, distances, sizeof *distances, whole->rows));
    for (size_t j = 0; j < candidates->count; j++) {
        const double apart = fmax(sqrt(distances[candidates->heap[j].row]) - shift, 0);
        candidates->heap[j].bound = -(least_loss + apart * apart) * (1 - MARGIN);
    }
    exm_ranking_trust(ranking);
    return EXEMPLAR_OK;
}

static exemplar_status bound_by_mean(exm_ranking *ranking)
{
    const exm_ground *ground = &ranking->problem->ground;
    double *mean = exm_allocate(ground->columns, sizeof(double));
    double *distances = exm_allocate(exm_choices(ground), sizeof(double));
    const exemplar_status status =
        mean && distances ? measure_from_mean(ranking, mean, distances) : EXEMPLAR_ERROR_MEMORY;
    free(mean);
    free(distances);
    return status;
}

exemplar_status exm_open_greedy(exm_solution *solution, exm_ranking *ranking)
{
    static const exm_caps none;
    const exm_ground *ground = &solution->problem->ground;
    double *caps = solution->caps.values;
    bool binding = false;
    for (size_t i = 0; solution->e0 && i < ground->rows; i++) {
        /* A zero row has another direction as a member than it has here. */
        const double reach =
            ground->has_blanks
                ? INFINITY
                : exm_metric_reach(&ground->metric, ground->norms[i], ground->largest_norm);
        binding = binding || solution->e0[i] < reach * (1 + MARGIN);
        caps[i] = fmin(solution->e0[i], reach * (1 + MARGIN));
    }
    binding = exm_team_any(ground->team, binding);
    if (binding)
        exm_caps_changed(solution->problem, &solution->caps);
    exm_ranking_turn(ranking, binding ? &solution->caps : &none, false);
    const bool squared =
        solution->problem->setup.frame.metric == EXEMPLAR_METRIC_SQEUCLIDEAN && !ground->has_blanks;
    return !binding && squared ? bound_by_mean(ranking) : EXEMPLAR_OK;
}
