/* Takes the better parts of two answers. Where there are many exemplars, a new answer is mostly
 * better than the best in a few regions and worse in others, and this keeps just the few. */
#ifndef EXM_OPTIMIZE_GAP_CROSSOVER_H
#define EXM_OPTIMIZE_GAP_CROSSOVER_H

#include "optimize/graph/picks.h"

/* Makes empty picks for a graph, in the arena. */
exemplar_status exm_picks_init(exm_picks *picks, const exm_graph *graph, exm_arena *arena);

/* The summed loss on the graph. Unless it is NULL, *unserved counts the rows that list no pick. */
double exm_picks_loss(const exm_graph *graph, const exm_picks *picks, size_t *unserved);

/* Changes `picks` to be no worse than either. The two have the same count and fixed picks. Gives
 * whether they now differ from `other`. */
exemplar_status exm_cross(const exm_graph *graph, exm_picks *picks, const exm_picks *other,
                          bool *differs);

#endif
