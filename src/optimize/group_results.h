/* Joins the results of a selection's groups into one. */
#ifndef EXM_OPTIMIZE_GROUP_RESULTS_H
#define EXM_OPTIMIZE_GROUP_RESULTS_H

#include "objective/partition.h"

typedef struct {
    const exm_partition *partition;
    const exemplar_select_options *options;
    exemplar_result *const *results; /* for each group */
} exm_group_results;

/* It has yet to be judged; see exm_judge_result(). */
exemplar_status exm_join_groups(const exm_group_results *work, exemplar_result **result);

#endif
