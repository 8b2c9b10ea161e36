/* Summarises each group of rows on its own, with its quota of k. The groups come in the order of
 * their first rows, and a row's label is the nearest exemplar of its own group. */
#ifndef EXM_OPTIMIZE_GROUPS_H
#define EXM_OPTIMIZE_GROUPS_H

#include "optimize/solve.h"

/* As exm_select_with(), which it runs on each group. A call that is cancelled has no result, since
 * some groups would have no exemplar. */
exemplar_status exm_select_by_groups(exm_solver *solver, exemplar_problem *problem,
                                     const exemplar_select_options *options,
                                     exemplar_result **result);

#endif
