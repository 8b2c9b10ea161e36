/* Measures the rows that have a weight against a solution. Each rank takes its own, and then all
 * exchange them. */
#include "objective/weighted_rows.h"

#include "objective/distances/nearest.h"

exemplar_status exm_gather_weighted_rows(const exm_solution *solution, size_t initial_count,
                                         exm_weighted_rows *found, exm_arena *arena)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    const exm_sets exemplars = exm_sets_of_rows(ground, solution->rows, solution->nearest.members);
    const exm_sets initial = exm_sets_apart(&exemplars, 0, initial_count);
    const double unit = exm_entry_unit(ground);
    EXM_SCRATCH(scratch);
    exm_pair *pairs = exm_take(&scratch, ground->rows, sizeof *pairs),
             *fixed = exm_take(&scratch, ground->rows, sizeof *fixed);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_find_nearest(problem, &exemplars, exm_all_rows(problem), 2, pairs));
    if (initial.count > 0)
        EXM_TRY(exm_find_nearest(problem, &initial, exm_all_rows(problem), 1, fixed));
    size_t own = 0;
    for (size_t i = 0; i < ground->rows; i++)
        own += exm_weight(ground, i) > 0;
    size_t at = exm_ranks_before(ground->ranks, own, &found->count);
    found->numbers = exm_take(arena, found->count, sizeof *found->numbers);
    found->rows = exm_take(arena, found->count, sizeof *found->rows);
    EXM_TRY(arena->status);
    for (size_t i = 0; i < ground->rows; i++)
        if (exm_weight(ground, i) > 0) {
            /* Where there is no second exemplar, a typical distance stands in. */
            const double second = pairs[i].second < ground->metric.finite_limit
                                      ? pairs[i].second
                                      : fmax(pairs[i].first, solution->loss);
            found->numbers[at] = ground->first_row + i;
            found->rows[at++] =
                (exm_weighted_row){exm_weight(ground, i), pairs[i].first * unit, second * unit,
                                   initial.count > 0 ? fixed[i].first * unit : INFINITY};
        }
    EXM_TRY(exm_ranks_gather(ground->ranks, found->numbers, sizeof *found->numbers, own));
    return exm_ranks_gather(ground->ranks, found->rows, sizeof *found->rows, own);
}
