/* Finds accurate lists for coded rows where the members want lists too. Each pair that is measured
 * then serves both its rows, and a row's neighbours lead it to those that its cells have missed
 * (Dong, Charikar and Li, 2011). */
#ifndef EXM_GRAPH_DESCENT_H
#define EXM_GRAPH_DESCENT_H

#include "graph/cells.h"

/* Writes lists as exm_cells_search_own() does, for the codes of some ground rows. The first so
 * many are the members, of which there must be enough for cells of that size to have centres. Each
 * row searches up to EXM_HOMES cells.
 *
 * It numbers the members by their cells, and then the other rows likewise, so that neighbours lie
 * together. The lists and their entries have those numbers. `rows` is put in that order, and
 * `order` gets each one's position from before. */
exemplar_status exm_search_and_descend(exemplar_problem *problem, size_t *rows, size_t count,
                                       size_t members, size_t size, exm_search search,
                                       exm_random *random, size_t *order, exm_entry *lists);

#endif
