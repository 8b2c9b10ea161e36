/* Each ground row's two nearest exemplars, which tell what a swap would do. All of it is exact. A
 * row is near a candidate or an exemplar if that is no farther from it than its second nearest. */
#ifndef EXM_OBJECTIVE_TWO_NEAREST_H
#define EXM_OBJECTIVE_TWO_NEAREST_H

#include "objective/problem/problem.h"

typedef struct {
    exemplar_problem *problem;
    size_t *exemplars, count; /* at least two */
    exm_pair *pairs;          /* one for each ground row */
    exm_caps seconds;         /* just above the second distances */
    /* For each exemplar, what the summed loss would rise by without it; and last that loss. */
    exm_total *removals, *own_removals; /* over the rows of all ranks, and of this one */
    size_t moved;       /* rows that have changed since those were added up afresh */
    size_t *changed;    /* room for the rows that a swap changes */
    exm_total *savings; /* room for the sums of one candidate */
} exm_two_nearest;

/* It works on `exemplars` in place, and lasts as long as the arena. */
exemplar_status exm_two_nearest_init(exm_two_nearest *nearest, exemplar_problem *problem,
                                     size_t *exemplars, size_t count, exm_arena *arena);

static inline double exm_summed_loss(const exm_two_nearest *nearest)
{
    return total_value(nearest->removals[nearest->count]);
}

typedef struct {
    size_t row, place;   /* the candidate, and the place of the exemplar that it replaces */
    double improvement;  /* of the summed loss */
    size_t *near, count; /* no fewer than the candidate's near rows */
    double *distances;   /* from each of those */
} exm_swap;

/* Fills in the rest of the best swap for swap->row and its near rows. Each place costs its forfeit
 * beside the loss. At least one of those is finite, and the earliest place wins a tie. */
exemplar_status exm_best_swap(const exm_two_nearest *nearest, const double *forfeits,
                              exm_swap *swap);

/* Makes the swap, given no fewer than the old exemplar's near rows. It reads no other row. The
 * exemplar is replaced even if it fails. */
exemplar_status exm_two_nearest_swap(exm_two_nearest *nearest, const exm_swap *swap,
                                     exm_row_list served);

#endif
