/* Every selection is the same five stages: start, pick, improve, bound and label. The goal, the
 * limit and the source decide what each does. The pipeline owns the deadline, cancelling, the
 * progress reports, the best answer so far and the reason for stopping. */
#ifndef EXM_OPTIMIZE_PIPELINE_H
#define EXM_OPTIMIZE_PIPELINE_H

#include "objective/problem/problem.h"

/* Selects with options that have been checked, and have their defaults. `graph` is the caller's,
 * or NULL. A pool and given vectors must be members of the problem; see joined.h. A run that is
 * cancelled has a result too, with at least one exemplar. */
exemplar_status exm_run_pipeline(exemplar_problem *problem, const exemplar_graph *graph,
                                 const exemplar_select_options *options, exemplar_result **result);

/* Fills in a result's gap, and its reason for stopping. `cause` is what has cut the stages short,
 * if anything has. */
void exm_judge_result(exemplar_result *result, const exemplar_select_options *options,
                      exemplar_stopped cause);

#endif
