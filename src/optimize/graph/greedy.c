/* Lazy greedy on a graph. A candidate's gain is a sum over the rows that list it, and a pick lowers
 * the caps of those rows alone. */
#include "base/heap.h"
#include "optimize/graph/picks.h"

enum { STEPS_PER_REPORT = 1 << 16 };

/* The two lie together, since rows are read in no order. */
typedef struct {
    float cap, weight;
} row_state;

static double gain_of(const exm_graph *graph, const row_state *rows, size_t candidate)
{
    double gain = 0;
    for (size_t at = graph->starts[candidate]; at < graph->starts[candidate + 1]; at++) {
        const row_state row = rows[exm_entry_number(graph->listers[at])];
        const float lower = row.cap - exm_entry_distance(graph->listers[at]);
        gain += (double)row.weight * ((lower + fabsf(lower)) / 2);
    }
    return gain;
}

static void lower_caps(const exm_graph *graph, row_state *rows, size_t candidate)
{
    for (size_t at = graph->starts[candidate]; at < graph->starts[candidate + 1]; at++) {
        float *cap = &rows[exm_entry_number(graph->listers[at])].cap;
        *cap = fminf(*cap, exm_entry_distance(graph->listers[at]));
    }
}

exemplar_status exm_graph_greedy(const exm_graph *graph, exm_picks *picks, size_t k, double least,
                                 double until)
{
    EXM_SCRATCH(scratch);
    row_state *rows = exm_take(&scratch, graph->rows.count, sizeof *rows);
    exm_heap heap = {exm_take(&scratch, graph->count, sizeof(exm_candidate)), 0};
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < graph->rows.count; i++)
        rows[i] = (row_state){graph->rows.caps[i], graph->rows.weights[i]};
    for (size_t j = 0; j < picks->count; j++)
        lower_caps(graph, rows, picks->candidates[j]);
    for (uint32_t c = 0; c < graph->count; c++)
        if (picks->places[c] == EXM_NOBODY)
            heap.heap[heap.count++] =
                (exm_candidate){gain_of(graph, rows, c), c, (uint32_t)picks->count};
    exm_heap_order(&heap);
    if (!graph->is_quiet)
        exm_progress_aim(graph->problem->progress, until);
    for (size_t step = 0; picks->count < k && heap.count > 0 && heap.heap->bound > least; step++) {
        if (!graph->is_quiet && step % STEPS_PER_REPORT == 0)
            EXM_TRY(
                exm_progress_report(graph->problem->progress, (double)picks->count / (double)k));
        exm_candidate best = exm_heap_pop(&heap);
        if (best.known == picks->count) {
            exm_pick(picks, best.row);
            lower_caps(graph, rows, best.row);
            picks->last_gain = best.bound;
        } else {
            exm_heap_push(&heap, (exm_candidate){gain_of(graph, rows, best.row), best.row,
                                                 (uint32_t)picks->count});
        }
    }
    return EXEMPLAR_OK;
}
