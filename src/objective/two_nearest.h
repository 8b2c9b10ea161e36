/* Each ground row's two nearest exemplars, which tell what a swap would do. All of it is exact. */
#ifndef EXM_OBJECTIVE_TWO_NEAREST_H
#define EXM_OBJECTIVE_TWO_NEAREST_H

#include "objective/problem.h"

typedef struct {
    exemplar_problem *problem;
    size_t *exemplars, count; /* at least two */
    exm_pair *pairs;          /* one for each ground row */
    size_t *orphans;          /* room for the rows that a swap takes one of their two from */
    exm_total *changes;       /* room for the sums of one candidate */
} exm_two_nearest;

/* It works on `exemplars` in place, and lasts as long as the arena. */
exemplar_status exm_two_nearest_init(exm_two_nearest *nearest, exemplar_problem *problem,
                                     size_t *exemplars, size_t count, exm_arena *arena);

typedef struct {
    size_t row, place;  /* the candidate, and the place of the exemplar that it replaces */
    double improvement; /* of the summed loss */
    double *distances;  /* from each ground row to the candidate */
} exm_swap;

/* Fills in the rest of the best swap for swap->row. The exemplars before `fixed` stay, and the
 * earliest place wins a tie. */
exemplar_status exm_best_swap(const exm_two_nearest *nearest, size_t fixed, exm_swap *swap);

/* Makes the swap. The exemplar is replaced even if it fails. */
exemplar_status exm_two_nearest_swap(exm_two_nearest *nearest, const exm_swap *swap);

#endif
