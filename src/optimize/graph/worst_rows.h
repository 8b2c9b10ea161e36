/* k-center for many exemplars, in a time that grows about as the rows do. It proves no bound. */
#ifndef EXM_OPTIMIZE_GRAPH_WORST_ROWS_H
#define EXM_OPTIMIZE_GRAPH_WORST_ROWS_H

#include "optimize/search/selection.h"

/* Farthest-first, where a search of cells tells how far a row is from the picks. */
exm_stage exm_pick_farthest_on_graphs;

/* Swaps on graphs around the answer, while that shortens the radius. */
exm_stage exm_shorten_radius_on_graphs;

#endif
