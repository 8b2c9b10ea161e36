/* Selection on approximate neighbour lists. Its time and memory grow about as the rows do, whatever
 * k is. */
#ifndef EXM_OPTIMIZE_GRAPH_LEVELS_H
#define EXM_OPTIMIZE_GRAPH_LEVELS_H

#include "objective/pool.h"
#include "objective/solution.h"

/* Takes a solution that has the initial rows, and gives it up to k exemplars. It writes how many
 * rounds of swaps that took. */
exemplar_status exm_select_on_graphs(exm_solution *solution, const exm_pool *pool,
                                     const exemplar_select_options *options, size_t *rounds);

#endif
