/* The auxiliary exemplar e0, which a problem keeps as one cap for each ground row. It may be the
 * origin, the mean, a given vector, or absent. */
#ifndef EXM_OBJECTIVE_PROBLEM_E0_H
#define EXM_OBJECTIVE_PROBLEM_E0_H

#include "objective/problem/problem.h"

exemplar_status exm_check_e0(const exemplar_options *options);
exemplar_status exm_check_e0_shape(const exemplar_matrix *e0, size_t columns);

/* Fills in problem->e0_caps. */
exemplar_status exm_set_e0(exemplar_problem *problem, const exemplar_matrix *input,
                           const exemplar_options *options);

#endif
