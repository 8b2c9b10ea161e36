/* What the rows ask of their exemplars, and how much each exemplar may serve. Every rank has the
 * numbers of all rows. */
#ifndef EXM_CAPACITY_DEMANDS_H
#define EXM_CAPACITY_DEMANDS_H

#include "objective/problem/problem.h"

typedef struct {
    size_t rows;
    double *weights, *demands;
    double total;
    /* Where all demands above 0 are the same, each is 1 here and `unit` in the caller's terms. The
     * limits are then whole numbers. */
    bool are_equal;
    double unit;
    const exemplar_select_options *options;
} exm_demands;

/* Reads and checks the demands of those options, which must outlive them, as must the arena. */
exemplar_status exm_demands_init(exm_demands *demands, const exemplar_problem *problem,
                                 const exemplar_select_options *options, exm_arena *arena);

/* The most and the least that a member may serve as one of so many exemplars. */
double exm_most_load(const exm_demands *demands, size_t member, size_t count);
double exm_least_load(const exm_demands *demands, size_t count);

/* Refuses, with the numbers, what no choice can meet. An answer has all the `fixed` members, and
 * from `fewest` to `most` in all. The rest come from `others`. */
exemplar_status exm_check_demands(const exm_demands *demands, exm_row_list fixed,
                                  exm_row_list others, size_t fewest, size_t most);

#endif
