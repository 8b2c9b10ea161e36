/* Some candidates of a graph that have been picked, and the methods that find them. All of them are
 * serial and make no random choice, so their answer depends on the graph alone. */
#ifndef EXM_OPTIMIZE_GRAPH_PICKS_H
#define EXM_OPTIMIZE_GRAPH_PICKS_H

#include "graph/graph.h"

typedef struct {
    uint32_t *candidates; /* in the order picked */
    uint32_t *places; /* for each candidate of the graph, its place among those, or EXM_NOBODY */
    size_t count;
    size_t fixed;     /* the first so many are never swapped out */
    double last_gain; /* that of greedy's last pick, summed over the rows */
    size_t swaps;
    size_t rounds, most_rounds; /* of swaps; 0 for the second leaves it to them */
} exm_picks;

static inline void exm_pick(exm_picks *picks, uint32_t candidate)
{
    picks->places[candidate] = (uint32_t)picks->count;
    picks->candidates[picks->count++] = candidate;
}

/* Whether an entry of a list is that of a pick. */
static inline bool exm_is_picked(const exm_picks *picks, exm_entry entry)
{
    return entry != EXM_NO_ENTRY && picks->places[exm_entry_number(entry)] != EXM_NOBODY;
}

/* Adds picks by lazy greedy until there are k, or none gains more than `least`. */
exemplar_status exm_graph_greedy(const exm_graph *graph, exm_picks *picks, size_t k, double least,
                                 double until);

/* Swaps picks for other candidates while that lowers the graph's loss by enough to matter, and
 * there is time. A round that takes less than the given share off the loss is the last. */
exemplar_status exm_graph_swaps(const exm_graph *graph, exm_picks *picks, double least_progress);

#endif
