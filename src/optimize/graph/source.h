/* The source that reads gains and swaps off a graph. A candidate's number is its position in the
 * graph. It makes no random choice, so its answer depends on the graph alone. */
#ifndef EXM_OPTIMIZE_GRAPH_SOURCE_H
#define EXM_OPTIMIZE_GRAPH_SOURCE_H

#include "graph/graph.h"
#include "optimize/search/source.h"

typedef struct {
    exm_source base;
    const exm_graph *graph;
    unsigned threads;
    double price; /* what a swap counts a unit of cost as, beside the loss; mostly 0 */
    struct exm_graph_row *rows; /* for greedy, with the next two */
    size_t unsatisfied;         /* how many have a weight, and a cap above 0 */
    exm_total sum;              /* of the caps */
    bool is_band;               /* its graph is a band, and its rows are those of the whole */
    struct exm_graph_swaps *swaps;
} exm_graph_source;

/* A source on a graph that has its listers. The limit's costs are in the graph's numbers. `problem`
 * may be NULL, as for any source. */
exm_graph_source exm_graph_source_of(const exm_graph *graph, exm_picks *picks, exm_limit limit,
                                     exemplar_problem *problem);

/* Turns a limit whose costs and bonuses are by row into one for the graph, which lasts as long as
 * the arena. `unit` turns a mean distance into a sum of the graph's entries. */
exemplar_status exm_limit_on_graph(exm_limit *limit, const exm_graph *graph, double unit,
                                   exm_arena *arena);

/* That unit, for a graph that a search has made. */
static inline double exm_sum_unit(const exm_ground *ground)
{
    return exm_entry_unit(ground) * ground->total_weight;
}

/* Makes picks for the graph in the arena, and starts them with those of its candidates. The first
 * `fixed` stay. */
exemplar_status exm_picks_on_graph(exm_picks *picks, const exm_graph *graph, const size_t *rows,
                                   size_t count, size_t fixed, exm_arena *arena);

/* A row's entry for its nearest pick. That is nobody's, and at the row's radius, if it lists none
 * within that. */
static inline exm_entry exm_nearest_pick(const exm_graph *graph, const exm_picks *picks, size_t row)
{
    const exm_list list = exm_list_of(graph, row);
    for (size_t j = 0; j < list.length && exm_entry_distance(list.entries[j]) <= list.radius; j++)
        if (exm_is_picked(picks, exm_entry_number(list.entries[j])))
            return list.entries[j];
    return exm_entry_of(list.radius, EXM_NOBODY);
}

/* A row as greedy sees it. The two lie together, since rows are read in no order. */
typedef struct exm_graph_row {
    float cap, weight;
} exm_graph_row;

static inline bool exm_improves(const exm_graph_row *rows, exm_entry lister)
{
    return exm_entry_distance(lister) < rows[exm_entry_number(lister)].cap;
}

static inline double exm_graph_gain(const exm_graph *graph, const exm_graph_row *rows,
                                    size_t candidate)
{
    double gain = 0;
    exm_touch(graph->listers + graph->starts[candidate]);
    for (size_t at = graph->starts[candidate]; at < graph->starts[candidate + 1]; at++) {
        const exm_graph_row row = rows[exm_entry_number(graph->listers[at])];
        const float lower = row.cap - exm_entry_distance(graph->listers[at]);
        gain += (double)row.weight * ((lower + fabsf(lower)) / 2);
    }
    return gain;
}

/* The two ways of the operation `pick_many`. Each has a file of its own. */
exemplar_status exm_graph_pick_in_bands(exm_graph_source *source, bool by_ratio);
exemplar_status exm_graph_pick_in_rounds(exm_graph_source *source);

/* The operations of the swaps, which swaps.c has. */
exemplar_status exm_graph_start_swaps(exm_source *source, exm_arena *arena);
exemplar_status exm_graph_find_swap(exm_source *source, exm_swap_step *step);
exemplar_status exm_graph_swap(exm_source *source, size_t place, size_t old);
void exm_graph_end_swaps(exm_source *source);

/* The operation `drop`, which trade.c has. */
exemplar_status exm_graph_drop(exm_source *source);

#endif
