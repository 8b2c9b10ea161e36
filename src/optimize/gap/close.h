/* Improves an answer and its bound in turn, until they are close enough or neither moves. Both work
 * on neighbour lists, so neither needs a matrix of all distances. */
#ifndef EXM_OPTIMIZE_GAP_CLOSE_H
#define EXM_OPTIMIZE_GAP_CLOSE_H

#include "objective/pool.h"
#include "optimize/gap/core.h"

/* In both of these, the solution has the pool's initial rows first. If the call is cancelled, it
 * keeps the best that has been found and proved. */
exemplar_status exm_close_gap(exm_solution *solution, const exm_pool *pool, double gap,
                              uint64_t seed);

/* Runs only a few trials, on exm_core_size() of the candidates. That takes far less than the lists.
 */
exemplar_status exm_try_shortlist(exm_solution *solution, const exm_pool *pool,
                                  exm_row_list shortlist, uint64_t seed);

#endif
