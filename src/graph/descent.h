/* Finds accurate lists for coded rows where the members want lists too. Each pair that is measured
 * then serves both its rows, and a row's neighbours lead it to those that its cells have missed
 * (Dong, Charikar and Li, 2011). */
#ifndef EXM_GRAPH_DESCENT_H
#define EXM_GRAPH_DESCENT_H

#include "graph/cells.h"

/* What it takes for each member, beside the lists. */
enum { EXM_DESCENT_BYTES = 160 };

/* Writes lists as exm_cells_search() does, for some of the ground set's codes. The first so many
 * are the members, of which there must be enough for cells of that size to have centres. Each row
 * searches up to EXM_HOMES cells. */
exemplar_status exm_search_and_descend(exemplar_problem *problem, const exm_sets *rows,
                                       size_t members, size_t size, exm_search search,
                                       exm_random *random, exm_entry *lists);

#endif
