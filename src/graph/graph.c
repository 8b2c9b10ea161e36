/* Turns a graph's lists round, so that each candidate knows the rows that list it. That is a
 * counting sort of all entries by their candidates. */
#include "graph/graph.h"

#include "base/buckets.h"
#include "base/parallel.h"

typedef struct {
    exm_graph *graph;
    size_t step; /* the candidates of one task */
    bool is_counting;
} turning;

/* Each task reads all the lists, and takes the entries of its own candidates. */
static void turn_some(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const turning *work = context;
    const exm_graph *graph = work->graph;
    const size_t first = task * work->step, count = min_size(work->step, graph->count - first);
    for (size_t row = 0; row < graph->row_count; row++) {
        const exm_list list = graph->lists[row],
                       next = graph->lists[min_size(row + 1, graph->row_count - 1)];
        for (size_t j = 0; j < list.length; j++) {
            const size_t candidate = exm_entry_number(list.entries[j]);
            if (!work->is_counting && j < next.length &&
                exm_entry_number(next.entries[j]) - first < count)
                __builtin_prefetch(
                    graph->listers +
                        exm_buckets_peek(graph->starts, exm_entry_number(next.entries[j])),
                    1);
            if (candidate - first >= count)
                continue;
            if (work->is_counting)
                exm_buckets_count(graph->starts, candidate);
            else
                graph->listers[exm_buckets_place(graph->starts, candidate)] =
                    exm_entry_of(exm_entry_distance(list.entries[j]), row);
        }
    }
}

exemplar_status exm_graph_turn_round(exm_graph *graph, unsigned threads, exm_arena *arena)
{
    threads = (unsigned)min_size(threads, 8);
    graph->starts = exm_buckets_new(graph->count, arena);
    EXM_TRY(arena->status);
    turning work = {graph, divide_up(graph->count, threads), true};
    exm_parallel(threads, divide_up(graph->count, work.step), turn_some, &work);
    graph->listers =
        exm_take(arena, exm_buckets_close(graph->starts, graph->count), sizeof(exm_entry));
    EXM_TRY(arena->status);
    work.is_counting = false;
    exm_parallel(threads, divide_up(graph->count, work.step), turn_some, &work);
    return EXEMPLAR_OK;
}
