/* Greedy on approximate neighbour lists. Its time and memory grow about as the rows do, whatever k
 * is. */
#ifndef EXM_OPTIMIZE_GRAPH_LEVELS_H
#define EXM_OPTIMIZE_GRAPH_LEVELS_H

#include "optimize/graph/state.h"

/* Leaves the last graph and its picks in the state. If it is cancelled before that, it proposes the
 * best of its shortlist. */
exemplar_status exm_pick_in_levels(exm_selection *selection);

#endif
