/* Eager swaps (Schubert and Rousseeuw, 2021), without their matrix of distances. A candidate is
 * weighed against all the exemplars in one pass. */
#ifndef EXM_OPTIMIZE_SWAPS_H
#define EXM_OPTIMIZE_SWAPS_H

#include "optimize/greedy.h"

/* Writes the solution's exemplars after swapping until no candidate lowers the loss, and how many
 * swaps that took. The initial rows stay. A cancelled call leaves what it has reached. */
exemplar_status exm_find_swaps(const exm_solution *solution, const exm_search *search, size_t *rows,
                               size_t *swaps);

#endif
