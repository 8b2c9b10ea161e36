/* Divides a selection's options among the groups of its rows: the count, the budget, and the lists
 * of rows. */
#ifndef EXM_OPTIMIZE_GROUP_LIMITS_H
#define EXM_OPTIMIZE_GROUP_LIMITS_H

#include "objective/partition.h"

typedef struct {
    const exm_partition *partition;
    const exemplar_select_options *options;
    exm_grouped_rows initial, start, candidates;
    /* The options' numbers for each row, group by group, unless they are those of a pool. */
    const double *costs, *scores, *opening_costs, *capacities;
    const double *demands; /* likewise, but always of the ground rows */
    double *score_weights; /* for each group */
    size_t *offered;       /* room for the rows of a pool */
    bool *is_taken;        /* for each of those */
    /* For each group: what its share follows, the least and the most exemplars that it can have,
     * its quota of k, and its share of the budget. */
    double *claims, *least, *most;
    size_t *quotas;
    double *budgets;
} exm_group_limits;

/* Refuses a limit that cannot give each group an exemplar. It lasts as long as the arena. */
exemplar_status exm_group_limits_init(exm_group_limits *limits, const exm_partition *partition,
                                      const exemplar_select_options *options, exm_arena *arena);

/* Shares k out anew, after `most` has been lowered for groups that need less than their quotas. No
 * other group loses any. */
exemplar_status exm_share_again(exm_group_limits *limits);

/* The options for one group. */
exemplar_select_options exm_options_of_group(const exm_group_limits *limits, size_t group);

/* Leaves as a group's candidates the rows of the pool that no other group's result has. */
void exm_offer_rest_of_pool(const exm_group_limits *limits, exemplar_result *const *results,
                            size_t group, exemplar_select_options *own);

#endif
