/* Exact greedy selection. */
#ifndef EXM_GREEDY_H
#define EXM_GREEDY_H

#include "optimize/solution.h"

/* Adds to an empty solution until it has k exemplars or loss 0. Lazy or not, the picks are those of
 * greedy in double precision, with ties going to the lowest row. */
exemplar_status exm_greedy(exm_solution *solution, size_t k, bool lazy);

#endif
