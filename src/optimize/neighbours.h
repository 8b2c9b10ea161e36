/* Each ground row's two nearest exemplars, which tell what a swap would do. All of it is exact. */
#ifndef EXM_NEIGHBOURS_H
#define EXM_NEIGHBOURS_H

#include "core/problem.h"

typedef struct {
    double first, second;         /* the distances */
    uint32_t first_at, second_at; /* the exemplars' places */
} exm_pair;

typedef struct {
    exemplar_problem *problem;
    size_t *exemplars, count; /* at least two */
    exm_pair *pairs;          /* one for each ground row */
    size_t *orphans;
} exm_neighbours;

/* Keeps `exemplars`. Call exm_neighbours_free() whether or not this succeeds. */
exemplar_status exm_neighbours_init(exm_neighbours *neighbours, exemplar_problem *problem,
                                    size_t *exemplars, size_t count);
void exm_neighbours_free(exm_neighbours *neighbours);

/* Puts a row, at those distances from the ground rows, in an exemplar's place. That much is done
 * even if it fails. */
exemplar_status exm_neighbours_swap(exm_neighbours *neighbours, size_t place, size_t row,
                                    const double *distances);

#endif
