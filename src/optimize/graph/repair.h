/* Mends what a graph could not see. Its lists do not tell how far a row is from an exemplar beyond
 * them, and a sample misses the rare rows that hold most of the loss. Once the rows are labelled,
 * both show. */
#ifndef EXM_OPTIMIZE_GRAPH_REPAIR_H
#define EXM_OPTIMIZE_GRAPH_REPAIR_H

#include "optimize/graph/state.h"

/* Offers the worst-served rows as picks and swaps, until that no longer helps. */
exemplar_status exm_repair(exm_selection *selection);

#endif
