/* Gains and losses in the caller's terms. Evaluation and summaries share this, and differ only in
 * their caps. */
#ifndef EXM_OBJECTIVE_EVALUATE_H
#define EXM_OBJECTIVE_EVALUATE_H

#include "objective/problem/problem.h"

/* Writes each set's gain over the caps, and its loss; either array may be NULL. `gain_scale` is as
 * in exm_demand. */
exemplar_status exm_evaluate(exemplar_problem *problem, const exm_caps *caps, double gain_scale,
                             const exemplar_sets *input, double *gains, double *losses);

#endif
