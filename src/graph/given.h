/* A graph that the caller has built. It is checked, and its rows become sorted lists. */
#ifndef EXM_GRAPH_GIVEN_GRAPH_H
#define EXM_GRAPH_GIVEN_GRAPH_H

#include "base/note.h"
#include "graph/graph.h"
#include "ground/ground.h"

/* Checks its entries as those of a dense matrix are checked. Where rounding has left some below 0,
 * it gets a mended copy of them from the arena. */
exemplar_status exm_check_given(exemplar_graph *given, const exm_notes *notes, exm_arena *arena);

/* Fills in a graph with the rows and weights of a ground set that has no numbers. Its candidates
 * are all the columns, but only those that are `allowed` get entries. It writes each row's radius
 * in the caller's units to `radii`, and gives the factor that its entries have. */
exemplar_status exm_graph_take(exm_graph *graph, const exemplar_graph *given,
                               const exm_ground *ground, const bool *allowed, double *radii,
                               double *unit, exm_arena *arena);

#endif
