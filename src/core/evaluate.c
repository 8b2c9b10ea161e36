/* The paper's evaluation of many sets at once. */
#include "core/evaluate.h"

#include "core/memory.h"
#include "core/sums.h"

#include <stdlib.h>

exemplar_status exm_evaluate(exemplar_problem *problem, const exm_caps *caps, double gain_scale,
                             const exemplar_sets *input, double *gains, double *losses)
{
    const exm_ground *ground = &problem->ground;
    exm_sets sets;
    EXM_TRY(exm_sets_open(&sets, input, ground, problem->setup.threads));
    const bool capped = caps->values != NULL;
    const exm_demand demand = {exm_team_any(ground->team, gains) && capped, gain_scale,
                               exm_team_any(ground->team, losses) || !capped};
    exm_sums *sums = exm_allocate(sets.count, sizeof *sums);
    const exemplar_status status =
        sums ? exm_accurate_sums(problem, caps, &sets, demand, sums) : EXEMPLAR_ERROR_MEMORY;
    for (size_t j = 0; status == EXEMPLAR_OK && j < sets.count; j++) {
        const bool by_loss = !capped && exm_set_size(&sets, j) > 0;
        if (gains)
            gains[j] = exm_ground_unscale(ground, by_loss ? 0 - sums[j].loss : sums[j].gain);
        if (losses)
            losses[j] = exm_ground_unscale(ground, sums[j].loss);
    }
    free(sums);
    exm_sets_close(&sets);
    return status;
}

exemplar_status exemplar_evaluate(exemplar_problem *problem, const exemplar_sets *sets,
                                  double *values, double *losses)
{
    EXM_TRY(exm_problem_enter(problem));
    return exm_problem_leave(problem,
                             exm_evaluate(problem, &problem->e0_caps, 0, sets, values, losses));
}
