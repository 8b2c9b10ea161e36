/* The rows that a selection may pick. No two of them are equal. */
#ifndef EXM_OBJECTIVE_POOL_H
#define EXM_OBJECTIVE_POOL_H

#include "ground/ground.h"

typedef struct {
    size_t *rows; /* rising; the initial rows follow the last of them */
    size_t count, initial_count;
    /* For each row that a member may be: itself or the equal one that stays, or EXM_NOBODY if it is
     * no candidate. */
    uint32_t *originals;
} exm_pool;

/* What costs may add up to. Decimal fractions that fill a budget on paper must fit it here. */
static inline double exm_allowance(double budget)
{
    return budget * (1 + 1e-14);
}

/* Checks k, the costs and the lists of rows in the options. Takes the first of each group of equal
 * candidates, unless it equals an initial row. With costs or scores it takes the best, and leaves
 * out those that the budget cannot pay for. The pool lasts as long as the arena. */
exemplar_status exm_pool_init(exm_pool *pool, const exm_ground *ground,
                              const exemplar_select_options *options, unsigned threads,
                              exm_arena *arena);

/* Only the checks of that, for so many rows or columns that a member may be. */
exemplar_status exm_check_choices(size_t choices, bool are_columns,
                                  const exemplar_select_options *options);

/* What one group of the rows has to choose from. Its given rows are the initial ones and those of
 * the start. */
typedef struct {
    size_t given, all;
    double given_costs, all_costs, cheapest;
} exm_group_choices;

/* `groups` has the group of each row, and the counts start at 0. It checks the options likewise. */
exemplar_status exm_count_choices(const exm_ground *ground, const exemplar_select_options *options,
                                  unsigned threads, const uint32_t *groups,
                                  exm_group_choices *counts);

#endif
