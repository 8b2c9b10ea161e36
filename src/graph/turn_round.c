/* Turns a graph's lists round, so that each candidate knows the rows that list it. That is a
 * counting sort of all entries by their candidates. It first sorts them by ranges of candidates,
 * and then each range by itself, so that both steps share out well and write within the cache.
 * Where the listers do not fit in memory, the lists are read once for each batch of ranges. */
#include "graph/graph.h"

#include "base/buckets.h"
#include "base/parallel.h"
#include "base/spill.h"
#include "graph/across.h"

enum { USUAL_RANGES = 512, WIDEST_BITS = 16 };

typedef struct {
    exm_graph *graph;
    unsigned threads;
    unsigned bits;               /* a range has 2 to that power of candidates */
    size_t first, count, before; /* the batch's candidates, and the listers before theirs */
    size_t *ranges;              /* where each of its ranges starts among its listers */
    uint16_t *offsets;           /* for each of those, its candidate's position within the range */
    exm_entry *copies;           /* for each thread, room for the largest range */
    size_t largest;
} turning;

static void sort_by_range(void *context, size_t first, size_t end, size_t *places, bool is_counting)
{
    const turning *work = context;
    const exm_graph *graph = work->graph;
    exm_entry *listers = graph->listers + work->before;
    const size_t low = work->first, count = work->count;
    for (size_t row = first; row < end; row++) {
        const exm_list list = graph->lists[row];
        for (size_t j = 0; j < list.length; j++) {
            const size_t candidate = exm_entry_number(list.entries[j]) - low;
            if (candidate >= count)
                continue;
            const size_t place = places[candidate >> work->bits]++;
            if (is_counting)
                continue;
            listers[place] = exm_entry_of(exm_entry_distance(list.entries[j]), row);
            work->offsets[place] = (uint16_t)(candidate & ((1U << work->bits) - 1));
        }
    }
}

/* The range is filled from its end, which leaves each candidate's start behind. */
static void sort_range(void *context, size_t first, size_t end, unsigned thread)
{
    const turning *work = context;
    const size_t *range = work->ranges + (first >> work->bits), count = range[1] - range[0];
    const uint16_t *offsets = work->offsets + range[0];
    size_t *starts =
        memset(work->graph->starts + work->first + first, 0, (end - first) * sizeof *starts);
    exm_entry *listers = work->graph->listers, *copy = work->copies + thread * work->largest;
    memcpy(copy, listers + work->before + range[0], count * sizeof *copy);
    for (size_t at = 0; at < count; at++)
        starts[offsets[at]]++;
    for (size_t c = 0, next = work->before + range[0]; c < end - first; c++)
        starts[c] = next += starts[c];
    for (size_t at = count; at-- > 0;)
        listers[--starts[offsets[at]]] = copy[at];
}

static exemplar_status turn_batch(turning *work)
{
    const size_t width = (size_t)1 << work->bits, ranges = divide_up(work->count, width);
    EXM_TRY(exm_sort_into_buckets(work->threads, work->graph->row_count, sort_by_range, work,
                                  ranges, work->ranges));
    work->largest = 1;
    for (size_t range = 0; range < ranges; range++)
        work->largest = max_size(work->largest, work->ranges[range + 1] - work->ranges[range]);
    const size_t threads = clamp_size(work->ranges[ranges] / 4 / work->largest, 1, work->threads);
    EXM_SCRATCH(scratch);
    work->copies = exm_take(&scratch, threads, work->largest * sizeof(exm_entry));
    EXM_TRY(scratch.status);
    exm_in_parts((unsigned)threads, work->count, width, sort_range, work);
    work->before += work->ranges[ranges];
    return EXEMPLAR_OK;
}

exemplar_status exm_graph_turn_round(exm_graph *graph, unsigned threads, exm_arena *arena)
{
    if (graph->ranks)
        return exm_turn_round_across(graph, arena);
    turning work = {graph, threads};
    size_t all = 0;
    for (size_t row = 0; row < graph->row_count; row++)
        all += graph->lists[row].length;
    while (work.bits < WIDEST_BITS && graph->count >> work.bits > USUAL_RANGES)
        work.bits++;
    EXM_SCRATCH(scratch);
    graph->starts = exm_take(arena, graph->count + 1, sizeof(size_t));
    graph->listers = exm_take(arena, all, sizeof(exm_entry));
    work.ranges = exm_take(&scratch, (graph->count >> work.bits) + 2, sizeof(size_t));
    work.offsets = exm_take(&scratch, all, sizeof(uint16_t));
    EXM_TRY(arena->status ? arena->status : scratch.status);
    const size_t bytes = (sizeof(exm_entry) + sizeof(uint16_t)) * all / max_size(graph->count, 1),
                 step = exm_range_size(graph->count, bytes + sizeof(size_t));
    for (; work.first < graph->count; work.first += step) {
        work.count = min_size(step, graph->count - work.first);
        EXM_TRY(turn_batch(&work));
    }
    graph->starts[graph->count] = all;
    return EXEMPLAR_OK;
}
