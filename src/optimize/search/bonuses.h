/* Scores and opening costs. Either adds a constant to each candidate's gain, so greedy, the swaps
 * and the bound take them as they are. */
#ifndef EXM_OPTIMIZE_SEARCH_BONUSES_H
#define EXM_OPTIMIZE_SEARCH_BONUSES_H

#include "optimize/search/selection.h"

/* Gives the default weight of the scores, for options that have been checked. */
exemplar_status exm_find_score_weight(exemplar_problem *problem,
                                      const exemplar_select_options *options, double *weight);

/* Gives the selection's limit the bonuses for its count, if there are any. */
exemplar_status exm_set_bonuses(exm_selection *selection);

/* Fills in a result's score and its totals, and the bound on its loss that follows. */
void exm_describe_bonuses(const exm_selection *selection, exemplar_result *result);

#endif
