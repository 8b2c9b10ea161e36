/* Improves an answer and its bound in turn, until they are close enough or neither moves. Both work
 * on neighbour lists, so neither needs a matrix of all distances. */
#ifndef EXM_GAP_CLOSE_H
#define EXM_GAP_CLOSE_H

#include "objective/pool.h"
#include "objective/solution.h"

/* The solution has the pool's initial rows first. If the call is cancelled, it keeps the best that
 * has been found and proved. */
exemplar_status exm_close_gap(exm_solution *solution, const exm_pool *pool, double gap,
                              uint64_t seed);

#endif
