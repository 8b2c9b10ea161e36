/* A graph that the caller has built. It is checked, and its rows become sorted lists. */
#ifndef EXM_GRAPH_GIVEN_GRAPH_H
#define EXM_GRAPH_GIVEN_GRAPH_H

#include "graph/graph.h"

/* Fills in a graph that has its problem. Its candidates are all the columns, but only those that
 * are `allowed` get entries. It writes each row's cap in the caller's units to `caps`. */
exemplar_status exm_graph_take(exm_graph *graph, const exemplar_graph *given, const double *weights,
                               const bool *allowed, double *caps, exm_arena *arena);

#endif
