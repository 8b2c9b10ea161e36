/* Trades picks under a budget. The dropping is greedy in reverse. What a pick would be missed by
 * only rises as others go, so an old figure is a lower bound, and only the lowest is taken again.
 */
#include "optimize/graph/trade.h"

#include "optimize/search/greedy.h"
#include "optimize/search/ranking.h"
#include "optimize/search/swaps.h"

/* The share of the budget by which greedy may overspend. */
#define OVERDRAFT 0.3

/* Minus what a pick would be missed by, and with a budget for each unit of its cost. */
static double rank_of(const exm_graph_source *source, uint32_t pick)
{
    const exm_graph *graph = source->graph;
    exm_picks *picks = source->base.picks;
    const uint32_t place = picks->places[pick];
    const exm_limit *limit = &source->base.limit;
    double rise = exm_bonus_of(limit, pick);
    picks->places[pick] = EXM_NOBODY;
    exm_touch(graph->listers + graph->starts[pick]);
    for (size_t at = graph->starts[pick]; at < graph->starts[pick + 1]; at++) {
        const size_t row = exm_entry_number(graph->listers[at]);
        rise += graph->weights[row] *
                fmax((double)exm_entry_distance(exm_nearest_pick(graph, picks, row)) -
                         exm_entry_distance(graph->listers[at]),
                     0);
    }
    picks->places[pick] = place;
    return -rise / (limit->costs ? exm_budget_share(limit, pick) : 1);
}

/* It also drops the picks that are not worth their opening costs. `heap` has room for all picks.
 * Returns what the next pick to go would be missed by, for each unit of cost. */
static double drop_to_fit(const exm_graph_source *source, exm_heap heap)
{
    const exm_limit *limit = &source->base.limit;
    exm_picks *picks = source->base.picks;
    for (size_t j = picks->fixed; j < picks->count; j++)
        heap.heap[heap.count++] =
            (exm_candidate){rank_of(source, picks->candidates[j]), picks->candidates[j]};
    exm_heap_order(&heap);
    exm_total left = {limit->costs ? exm_left(limit, picks) : 0};
    for (uint32_t dropped = 0;
         heap.count > 0 &&
         (total_value(left) < 0 || picks->count - dropped > limit->k ||
          (limit->opens && heap.heap->bound > 0 && picks->count - dropped > 1));) {
        const exm_candidate least = exm_heap_pop(&heap);
        if (least.known < dropped) {
            exm_heap_push(&heap, (exm_candidate){rank_of(source, least.row), least.row, dropped});
            continue;
        }
        picks->places[least.row] = EXM_NOBODY;
        total_add(&left, exm_cost_of(limit, least.row));
        dropped++;
    }
    exm_picks_close_up(picks);
    return heap.count > 0 && limit->costs ? fmax(-heap.heap->bound / limit->budget, 0) : 0;
}

/* Runs a search with the overdraft, and leaves the price of a unit of cost in the source. */
static exemplar_status overspend(exm_graph_source *source, exemplar_status (*search)(exm_source *),
                                 exm_heap heap)
{
    const exm_limit limit = source->base.limit;
    source->base.limit.budget *= 1 + OVERDRAFT;
    source->base.limit.k += to_size(OVERDRAFT * (double)limit.k) + 1;
    const exemplar_status status = search(&source->base);
    source->base.limit = limit;
    source->price = drop_to_fit(source, heap);
    return status;
}

exemplar_status exm_trade(exm_graph_source *source, bool with_swaps)
{
    EXM_SCRATCH(scratch);
    const exm_heap heap = {exm_take(&scratch, source->graph->count, sizeof(exm_candidate))};
    EXM_TRY(scratch.status);
    exemplar_status status = overspend(source, exm_fill, heap);
    if (status == EXEMPLAR_OK && with_swaps)
        status = overspend(source, exm_swap_all, heap);
    source->price = 0;
    return status;
}

exemplar_status exm_graph_drop(exm_source *source)
{
    EXM_SCRATCH(scratch);
    const exm_heap heap = {exm_take(&scratch, source->picks->count, sizeof(exm_candidate))};
    EXM_TRY(scratch.status);
    drop_to_fit((exm_graph_source *)source, heap);
    return EXEMPLAR_OK;
}
