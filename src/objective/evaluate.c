/* The paper's evaluation of many sets at once. It checks the sets, takes their sums with e0's caps,
 * and converts those to the caller's units. */
#include "objective/evaluate.h"

#include "base/memory.h"
#include "objective/accurate_sums.h"

exemplar_status exm_evaluate(exemplar_problem *problem, const exm_caps *caps, double gain_scale,
                             const exemplar_sets *input, double *gains, double *losses)
{
    const exm_ground *ground = &problem->ground;
    EXM_SCRATCH(scratch);
    exm_sets sets;
    EXM_TRY(exm_sets_open(&sets, input, ground, problem->setup.threads, &scratch));
    const bool capped = caps->values != NULL;
    const exm_demand demand = {exm_ranks_any(ground->ranks, gains) && capped, gain_scale,
                               exm_ranks_any(ground->ranks, losses) || !capped};
    exm_sums *sums = exm_take(&scratch, sets.count, sizeof *sums);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_accurate_sums(problem, caps, &sets, demand, sums));
    for (size_t j = 0; j < sets.count; j++) {
        const bool by_loss = !capped && exm_set_size(&sets, j) > 0;
        if (gains)
            gains[j] = exm_ground_unscale(ground, by_loss ? 0 - sums[j].loss : sums[j].gain);
        if (losses)
            losses[j] = exm_ground_unscale(ground, sums[j].loss);
    }
    return EXEMPLAR_OK;
}

exemplar_status exemplar_evaluate(exemplar_problem *problem, const exemplar_sets *sets,
                                  double *values, double *losses)
{
    EXM_TRY(exm_problem_enter(problem));
    return exm_problem_leave(problem,
                             exm_evaluate(problem, &problem->e0_caps, 0, sets, values, losses));
}
