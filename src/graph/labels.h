/* Labels for many exemplars, without a pass over all the rows for each. A row gets the nearest
 * exemplar that a search finds, and its distance to that one is then exact. */
#ifndef EXM_GRAPH_LABELS_H
#define EXM_GRAPH_LABELS_H

#include "base/random.h"
#include "graph/graph.h"
#include "objective/solution.h"

/* Writes a hint for each of all the ground rows: the nearest pick in its list, or EXM_NOBODY if it
 * has none. `places` has each candidate's place among the exemplars, or EXM_NOBODY. */
exemplar_status exm_hint_labels(const exm_graph *graph, const uint32_t *places,
                                const exemplar_problem *problem, uint32_t *hints);

/* Gives an empty solution these exemplars. It searches for the rows that have no hint, and for all
 * if `hints` is NULL. So many rows are checked exactly, and the farthest row's label always is.
 * With none, the labels are only rough. */
exemplar_status exm_label_approximately(exm_solution *solution, const size_t *exemplars,
                                        size_t count, const uint32_t *hints, size_t checked,
                                        exm_random random);

/* The same with exact labels, where each hint is known to name its row's nearest. The gains are not
 * known. */
exemplar_status exm_label_by_hints(exm_solution *solution, const size_t *exemplars, size_t count,
                                   const uint32_t *hints);

#endif
