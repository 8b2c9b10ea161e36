/* Labels for many exemplars, without a pass over all the rows for each. A row gets the nearest
 * exemplar that a search finds, and its distance to that one is then exact. */
#ifndef EXM_GRAPH_LABELS_H
#define EXM_GRAPH_LABELS_H

#include "graph/graph.h"

/* Writes, for each row of the graph, the nearest pick in its list, and then those of its nearest
 * neighbours. `places` has each candidate's place among the exemplars, or EXM_NOBODY. */
void exm_propose_labels(const exm_graph *graph, const uint32_t *places, exm_proposal *proposals);

/* Gives the solution these exemplars in place of its own. There is a proposal for every ground row,
 * and it searches for the rows whose first place is EXM_NOBODY. */
exemplar_status exm_label_approximately(exm_solution *solution, const size_t *exemplars,
                                        size_t count, exm_proposal *proposals, exm_random *random);

#endif
