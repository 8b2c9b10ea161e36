/* Finds the near candidates of some ground rows, by the fastest means that is fine enough for each.
 * That is mostly a search of cells of coded rows. Rows whose neighbours are nearer than the codes
 * can tell apart are searched again in floats, as are all rows of a metric that has no codes. */
#ifndef EXM_GRAPH_SEARCH_H
#define EXM_GRAPH_SEARCH_H

#include "graph/cells.h"
#include "graph/graph.h"

/* The members of a cell, where lists are of the usual length. */
enum { EXM_CELL_SIZE = 250 };

/* Fills in the lists of a graph that has its rows and candidates. Each radius is just beyond its
 * list's last distance. A search that descends may put the rows, their weights and the candidates
 * in another order. All ranks do that together, and the lists last as long as the arena. */
exemplar_status exm_graph_search(exm_graph *graph, exemplar_problem *problem, exm_search search,
                                 exm_random *random, exm_arena *arena);

#endif
