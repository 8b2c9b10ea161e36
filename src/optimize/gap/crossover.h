/* Takes the better parts of two answers. Where there are many exemplars, a new answer is mostly
 * better than the best in a few regions and worse in others, and this keeps just the few. */
#ifndef EXM_OPTIMIZE_GAP_CROSSOVER_H
#define EXM_OPTIMIZE_GAP_CROSSOVER_H

#include "optimize/graph/source.h"

/* The summed loss on the graph, less the bonuses. Unless it is NULL, *unserved counts the rows that
 * list no pick. */
double exm_picks_loss(const exm_graph *graph, const exm_limit *limit, const exm_picks *picks,
                      size_t *unserved);

/* Changes `picks` to be no worse than `other`, and if the limit is a count no worse than before
 * either. The two are within the limit, and have the same fixed picks. Gives whether they now
 * differ. */
exemplar_status exm_cross(const exm_graph *graph, const exm_limit *limit, exm_picks *picks,
                          const exm_picks *other, bool *differs);

#endif
