/* Upper bounds on gains, at the speed of the working precision. Lazy greedy needs no more for any
 * candidate but the best few. */
#ifndef EXM_OBJECTIVE_DISTANCES_GAIN_BOUNDS_H
#define EXM_OBJECTIVE_DISTANCES_GAIN_BOUNDS_H

#include "objective/problem/problem.h"

/* The mean cap. Without caps, distances are about as large as norms, or as the largest entry. */
double exm_typical_distance(const exm_ground *ground, const exm_caps *caps);

/* The fastest form whose worst errors are small beside a typical distance. Any form gives true
 * bounds, but loose ones leave many candidates to be settled one by one. */
exemplar_status exm_bounding_form(exemplar_problem *problem, const exm_sets *sets, double typical,
                                  exm_form *form);

/* Writes, for each of the rows, a number that is no less than what exm_exact_gains() gives and is
 * seldom much more. */
exemplar_status exm_gain_bounds(exemplar_problem *problem, const exm_caps *caps, const size_t *rows,
                                size_t count, double *bounds);

#endif
