/* Greedy's first step, where caps may be missing or dwarf the distances. Without care, all its
 * gains would round to the same number. */
#ifndef EXM_OBJECTIVE_FIRST_PICK_H
#define EXM_OBJECTIVE_FIRST_PICK_H

#include "base/heap.h"
#include "objective/pool.h"
#include "objective/solution.h"

/* The caps of an empty solution. Each is first lowered to a distance that no member exceeds, which
 * takes the same amount off every gain and leaves them distinguishable. If that would lower all,
 * the caps have no values, and candidates compare by loss alone. */
const exm_caps *exm_first_caps(exm_solution *solution);

/* Whether the next function applies to the metric. */
static inline bool exm_can_bound_by_mean(const exm_ground *ground)
{
    return exm_is_squared(ground->metric.traits->formula) && !ground->has_zero_rows;
}

/* Sets each candidate's bound to no less than minus its loss, in place and in two passes. */
exemplar_status exm_bound_by_mean(const exemplar_problem *problem, exm_heap *candidates);

/* The candidate that is nearest to the centre, where that is known at no cost, and else the first.
 */
size_t exm_central_row(const exm_ground *ground, const exm_pool *pool);

#endif
