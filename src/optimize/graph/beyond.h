/* Picks from a pool once every row has its nearest candidate, so that no gain is left. */
#ifndef EXM_OPTIMIZE_GRAPH_BEYOND_H
#define EXM_OPTIMIZE_GRAPH_BEYOND_H

#include "optimize/search/selection.h"

/* Fills the answer up to k. Greedy gives each row its second nearest candidate, then its third, and
 * so on. */
exm_stage exm_pick_beyond_nearest;

#endif
