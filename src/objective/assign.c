/* Gives each ground row to its nearest exemplar. The device proposes it, and double precision
 * settles it, so the labels are the same on every device. */
#include "ground/precomputed.h"
#include "objective/distances/nearest.h"
#include "objective/problem/exact.h"

static exemplar_status assign(exemplar_problem *problem, const exemplar_sets *exemplars,
                              size_t *labels, double *distances, double *loss)
{
    const exm_ground *ground = &problem->ground;
    EXM_SCRATCH(scratch);
    exm_sets sets;
    EXM_TRY(exm_sets_open(&sets, exemplars, ground, problem->setup.threads, &scratch));
    if (sets.members.count == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no exemplar to assign the rows to");
    exm_nearest nearest = {exm_take(&scratch, ground->rows, sizeof(double)), labels};
    exm_pair *pairs = exm_take(&scratch, ground->rows, sizeof *pairs);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_find_nearest(problem, &sets, exm_all_rows(problem), 1, pairs));
    exm_nearest_from_pairs(&nearest, pairs, ground->rows);
    const double mean = exm_ground_average(ground, nearest.distances);
    exm_mark_unserved(ground, &problem->setup.notes, nearest.distances, labels);
    if (loss)
        *loss = exm_ground_unscale(ground, mean);
    for (size_t i = 0; distances && i < ground->rows; i++)
        distances[i] = exm_ground_unscale(ground, nearest.distances[i]);
    return EXEMPLAR_OK;
}

exemplar_status exemplar_assign(exemplar_problem *problem, const exemplar_sets *exemplars,
                                size_t *labels, double *distances, double *loss)
{
    EXM_TRY(exm_problem_enter(problem));
    return exm_problem_leave(problem, assign(problem, exemplars, labels, distances, loss));
}
