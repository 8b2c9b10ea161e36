/* What a search for a proof needs to know of each ground row that has a weight. Every rank gets all
 * of them, with distances in the units of entries. */
#ifndef EXM_OBJECTIVE_WEIGHTED_ROWS_H
#define EXM_OBJECTIVE_WEIGHTED_ROWS_H

#include "objective/solution.h"

typedef struct {
    double weight;
    double first, second; /* its distances to the two nearest exemplars */
    double ceiling;       /* its distance to the nearest initial row, or infinity */
} exm_weighted_row;

typedef struct {
    size_t count, *numbers; /* the second rise */
    exm_weighted_row *rows;
} exm_weighted_rows;

/* The solution's first `initial_count` exemplars are the initial rows. The arrays last as long as
 * the arena. */
exemplar_status exm_gather_weighted_rows(const exm_solution *solution, size_t initial_count,
                                         exm_weighted_rows *found, exm_arena *arena);

#endif
