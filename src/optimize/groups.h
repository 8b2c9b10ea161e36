/* Summarises each group of rows on its own, within its quota of the limit. The groups come in the
 * order of their first rows, and a row's label is the nearest exemplar of its own group. */
#ifndef EXM_OPTIMIZE_GROUPS_H
#define EXM_OPTIMIZE_GROUPS_H

#include "objective/problem/problem.h"

/* As exm_run_pipeline(), which it runs on each group. If it is cancelled, each group that it has
 * not reached gets one exemplar. */
exemplar_status exm_select_by_groups(exemplar_problem *problem,
                                     const exemplar_select_options *options,
                                     exemplar_result **result);

#endif
