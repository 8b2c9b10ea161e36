/* Looks after the rows that are remote from every pick. A group that is larger than a list sees
 * only itself, so the graph cannot tell how much its rows lose if it gets no pick at all. */
#ifndef EXM_OPTIMIZE_GRAPH_REMOTE_H
#define EXM_OPTIMIZE_GRAPH_REMOTE_H

#include "optimize/graph/picks.h"

/* Adds picks, up to `most` in all, until no row is remote. That suits a shortlist. */
exemplar_status exm_cover_remote_rows(const exm_graph *graph, exm_picks *picks, size_t most);

/* Measures the remote rows against all the picks, and writes up to `most` candidates that would
 * gain more on them than greedy's last pick did. */
exemplar_status exm_serve_remote_rows(const exm_graph *graph, const exm_picks *picks, size_t most,
                                      exm_random *random, uint32_t *candidates, size_t *count);

#endif
