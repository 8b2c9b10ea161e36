/* Builds a graph on a problem: takes its rows from a sample, and searches for their lists. All
 * ranks do that together. The arrays last as long as the arena. */
#ifndef EXM_GRAPH_BUILD_H
#define EXM_GRAPH_BUILD_H

#include "graph/search.h"
#include "ground/draw.h"

/* Gives the graph the rows and the weights that all ranks have drawn. */
exemplar_status exm_graph_take_rows(exm_graph *graph, const exm_ground *ground,
                                    const exm_draw *draw, exm_arena *arena);

/* Fills in the lists of a graph that has only its rows, and whose candidates are some exemplars and
 * some others. Both are rising, and have no row in common. A row lists its nearest few exemplars,
 * however many of the others are nearer. To be left without any of its list costs a row `penalty`,
 * as a sum over all rows in the units of entries. So unlike in a plain graph, no swap looks better
 * than it is. */
exemplar_status exm_graph_search_around(exm_graph *graph, exemplar_problem *problem,
                                        exm_row_list exemplars, exm_row_list others,
                                        exm_search search, double penalty, exm_random *random,
                                        exm_arena *arena);

/* Lowers each radius to the row's distance from e0, if there is one. */
exemplar_status exm_graph_meet_e0(exm_graph *graph, const exemplar_problem *problem);

#endif
