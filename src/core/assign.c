/* Gives each ground row to its nearest exemplar. */
#include "core/exact.h"
#include "core/precomputed.h"

#include <stdlib.h>

static exemplar_status assign(exemplar_problem *problem, const exemplar_sets *exemplars,
                              size_t *labels, double *distances, double *loss)
{
    const exm_ground *ground = &problem->ground;
    exm_sets sets;
    EXM_TRY(exm_sets_open(&sets, exemplars, ground, problem->setup.threads));
    exm_nearest nearest = {.distances = exm_caps_copy(ground, NULL), .labels = labels};
    exemplar_status status = EXEMPLAR_ERROR_MEMORY;
    if (sets.members.count == 0)
        status = EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no exemplar to assign the rows to");
    else if (nearest.distances)
        status = exm_exact_nearest(problem, &sets, &nearest);
    exm_sets_close(&sets);
    const double mean = status == EXEMPLAR_OK ? exm_ground_average(ground, nearest.distances) : 0;
    if (status == EXEMPLAR_OK)
        exm_mark_unserved(ground, &problem->setup.notes, nearest.distances, labels);
    if (status == EXEMPLAR_OK && loss)
        *loss = exm_ground_unscale(ground, mean);
    for (size_t i = 0; status == EXEMPLAR_OK && distances && i < ground->rows; i++)
        distances[i] = exm_ground_unscale(ground, nearest.distances[i]);
    free(nearest.distances);
    return status;
}

exemplar_status exemplar_assign(exemplar_problem *problem, const exemplar_sets *exemplars,
                                size_t *labels, double *distances, double *loss)
{
    EXM_TRY(exm_problem_enter(problem));
    return exm_problem_leave(problem, assign(problem, exemplars, labels, distances, loss));
}
