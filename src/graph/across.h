/* A graph that is spread over ranks. Each has the lists of a run of the rows, and the listers of
 * short runs of the candidates, which are dealt out in turn. So any stretch of those is work for
 * all. All ranks call these functions together. */
#ifndef EXM_GRAPH_ACROSS_H
#define EXM_GRAPH_ACROSS_H

#include "graph/graph.h"

/* The rows whose lists this rank has. */
static inline exm_row_list exm_own_rows(const exm_graph *graph)
{
    return graph->ranks ? graph->own : (exm_row_list){.count = graph->row_count};
}

/* As exm_graph_turn_round(). A candidate of another rank gets no listers. */
exemplar_status exm_turn_round_across(exm_graph *graph, exm_arena *arena);

/* Some listers of so many candidates, which lie as in a graph. */
typedef struct {
    size_t count;
    size_t *starts;
    exm_entry *listers;
} exm_listers;

/* No two ranks have listers of one candidate there, and each gets those of all. They last as long
 * as the arena. Without ranks, it changes nothing. */
exemplar_status exm_join_listers(exm_ranks *ranks, exm_listers *some, exm_arena *arena);

#endif
