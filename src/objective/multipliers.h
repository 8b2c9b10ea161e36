/* The Lagrange multipliers of the bound on the best loss, one for each ground row. They act as
 * caps, so the gains over them come from the usual operations. */
#ifndef EXM_OBJECTIVE_MULTIPLIERS_H
#define EXM_OBJECTIVE_MULTIPLIERS_H

#include "objective/distances/near_rows.h"
#include "objective/solution.h"

typedef struct {
    exm_caps caps, best;
    double *slopes, *direction; /* a number for each ground row */
    exm_near_finder near;
} exm_multipliers;

/* They start at the solution's distances, and last as long as the arena. */
exemplar_status exm_multipliers_init(exm_multipliers *multipliers, const exm_solution *solution,
                                     const exm_sets *candidates, size_t k, exm_arena *arena);

/* Copies the caps to `best`. */
void exm_multipliers_keep(exm_multipliers *multipliers);

/* Finds the subgradient for those leaders. A row's slope is 1, less the leaders within its cap. The
 * last counts only by the share given. */
exemplar_status exm_multipliers_aim(exm_multipliers *multipliers, const size_t *rows, size_t all,
                                    double last_share);

/* Takes a step that would raise the bound by `rise` if it were linear. Each step keeps some of the
 * last one's direction, which damps zigzags. It returns false if there is nowhere to go. */
bool exm_multipliers_step(exm_multipliers *multipliers, double rise);

#endif
