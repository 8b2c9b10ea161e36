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

/* Without caps: sets each candidate's bound to no less than minus its loss, in place, where there
 * is a better way to do that than the usual sums. Gives whether there is. */
exemplar_status exm_bound_first_losses(exemplar_problem *problem, exm_heap *candidates,
                                       bool *is_done);

/* The candidate that is nearest to the centre, where that is known at no cost, and else the first.
 */
size_t exm_central_row(const exm_ground *ground, const exm_pool *pool);

#endif
