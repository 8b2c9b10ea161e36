/* A graph that is spread over ranks. Each has the lists of a run of the rows, and the listers of
 * short runs of the candidates, which are dealt out in turn. So any stretch of those is work for
 * all. All ranks call these functions together. */
#ifndef EXM_GRAPH_ACROSS_H
#define EXM_GRAPH_ACROSS_H

#include "graph/graph.h"

static inline bool exm_is_spread(const exm_graph *graph)
{
    return graph->ranks != NULL;
}

/* The rows whose lists this rank has. */
static inline exm_row_list exm_own_rows(const exm_graph *graph)
{
    return graph->ranks ? graph->own : (exm_row_list){.count = graph->row_count};
}

/* These four are the exchanges of base/ranks.h, and change nothing unless the graph is spread. */
static inline exemplar_status exm_graph_gather(const exm_graph *graph, void *items,
                                               size_t item_bytes, size_t own)
{
    return exm_ranks_gather(graph->ranks, items, item_bytes, own);
}

static inline exemplar_status exm_graph_add(const exm_graph *graph, double *numbers, size_t count)
{
    return exm_ranks_add(graph->ranks, numbers, count);
}

static inline size_t exm_graph_sum(const exm_graph *graph, size_t own)
{
    size_t all;
    exm_ranks_before(graph->ranks, own, &all);
    return all;
}

static inline size_t exm_graph_max(const exm_graph *graph, size_t own)
{
    return (size_t)exm_ranks_max(graph->ranks, (double)own);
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
 * as the arena. It too changes nothing unless the graph is spread. */
exemplar_status exm_join_listers(const exm_graph *graph, exm_listers *some, exm_arena *arena);

#endif
