/* Gains on a graph. A candidate's gain is a sum over the rows that list it, and a pick lowers the
 * caps of those rows alone. */
#include "optimize/graph/source.h"

#include "base/parallel.h"
#include "graph/across.h"
#include "objective/problem/paging.h"

enum { REPORT_INTERVAL = 1 << 14, CANDIDATES_PER_TASK = 2048 };

/* Lazy greedy reads a graph about so many times. */
enum { USUAL_READINGS = 4 };

/* A graph of so many bytes has left the caches, and is read in bands. */
#define BANDED_BYTES (64 * EXM_MIB)

/* The sum may have kept some rounding, or have lost all its digits. */
static void set_loss(exm_graph_source *source)
{
    source->base.loss = source->base.mean_cap =
        source->unsatisfied > 0 ? fmax(total_value(source->sum), DBL_MIN) : 0;
}

static exemplar_status add(exm_source *base, size_t candidate)
{
    exm_graph_source *source = (exm_graph_source *)base;
    const exm_graph *graph = source->graph;
    double gain = 0;
    for (size_t at = graph->starts[candidate]; at < graph->starts[candidate + 1]; at++) {
        exm_graph_row *row = &source->rows[exm_entry_number(graph->listers[at])];
        const float cap = fminf(row->cap, exm_entry_distance(graph->listers[at]));
        gain += row->weight * ((double)row->cap - cap);
        source->unsatisfied -= cap == 0 && row->cap > 0 && row->weight > 0;
        row->cap = cap;
    }
    total_add(&source->sum, -gain);
    base->caps_fell = true;
    set_loss(source);
    return EXEMPLAR_OK;
}

static void find_caps(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const exm_graph_source *source = context;
    const exm_graph *graph = source->graph;
    const size_t before = exm_own_rows(graph).first;
    for (size_t i = before + first; i < before + end; i++) {
        const exm_entry nearest = source->base.picks->count > 0
                                      ? exm_nearest_pick(graph, source->base.picks, i)
                                      : EXM_NO_ENTRY;
        source->rows[i] = (exm_graph_row){exm_entry_number(nearest) == EXM_NOBODY
                                              ? fmaxf(graph->lists[i].radius, FLT_MIN)
                                              : exm_entry_distance(nearest),
                                          graph->weights[i]};
    }
}

static exemplar_status start_picks(exm_source *base, bool by_ratio, exm_arena *arena)
{
    (void)by_ratio;
    exm_graph_source *source = (exm_graph_source *)base;
    const exm_graph *graph = source->graph;
    if (source->is_band)
        return EXEMPLAR_OK;
    const exm_graph_row *rows = source->rows = exm_take(arena, graph->row_count, sizeof *rows);
    EXM_TRY(arena->status);
    const size_t own = exm_own_rows(graph).count;
    exm_in_parts(source->threads, own, CANDIDATES_PER_TASK, find_caps, source);
    EXM_TRY(exm_graph_gather(graph, source->rows, sizeof *rows, own));
    source->unsatisfied = 0;
    source->sum = (exm_total){0};
    for (size_t i = 0; i < graph->row_count; i++) {
        source->unsatisfied += rows[i].cap > 0 && rows[i].weight > 0;
        total_add(&source->sum, (double)rows[i].weight * rows[i].cap);
    }
    set_loss(source);
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_graph_source *source;
    exm_heap *candidates;
} bounding;

static void bound_some(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const bounding *work = context;
    exm_candidate *heap = work->candidates->heap;
    for (size_t j = task * CANDIDATES_PER_TASK;
         j < min_size((task + 1) * CANDIDATES_PER_TASK, work->candidates->count); j++)
        heap[j].bound = exm_graph_gain(work->source->graph, work->source->rows, heap[j].row);
}

static exemplar_status bound_all(exm_source *base, exm_heap *candidates, exm_certainty *level)
{
    const exm_graph_source *source = (exm_graph_source *)base;
    exm_parallel(source->threads, divide_up(candidates->count, CANDIDATES_PER_TASK), bound_some,
                 &(bounding){source, candidates});
    *level = EXM_SETTLED;
    return EXEMPLAR_OK;
}

static exemplar_status bound(exm_source *base, exm_certainty level, const size_t *candidates,
                             size_t count, double *bounds)
{
    (void)level;
    const exm_graph_source *source = (exm_graph_source *)base;
    for (size_t j = 0; j < count; j++)
        __builtin_prefetch(source->graph->listers + source->graph->starts[candidates[j]]);
    for (size_t j = 0; j < count; j++)
        bounds[j] = exm_graph_gain(source->graph, source->rows, candidates[j]);
    return EXEMPLAR_OK;
}

static exemplar_status pick_many(exm_source *base, bool by_ratio)
{
    exm_graph_source *source = (exm_graph_source *)base;
    const size_t bytes = source->graph->starts[source->graph->count] * sizeof(exm_entry);
    if (!source->is_band && (exm_is_spread(source->graph) ||
                             bytes > min_size(BANDED_BYTES, exm_least_range_bytes(base->problem))))
        return exm_graph_pick_in_bands(source, by_ratio);
    return base->limit.costs ? EXEMPLAR_OK : exm_graph_pick_in_rounds(source);
}

exm_graph_source exm_graph_source_of(const exm_graph *graph, exm_picks *picks, exm_limit limit,
                                     exemplar_problem *problem)
{
    static const exm_source_operations operations = {start_picks,
                                                     bound_all,
                                                     exm_settle_at_once,
                                                     bound,
                                                     add,
                                                     pick_many,
                                                     exm_graph_start_swaps,
                                                     exm_graph_find_swap,
                                                     exm_graph_swap,
                                                     exm_graph_end_swaps,
                                                     exm_graph_drop};
    return (exm_graph_source){{&operations,
                               {.count = graph->count},
                               graph->count,
                               picks,
                               limit,
                               .has_caps = true,
                               .batch = 1,
                               .least_gain = -INFINITY,
                               .swap_unit = 1,
                               .problem = problem,
                               REPORT_INTERVAL,
                               .expected_gains = USUAL_READINGS * (double)graph->count},
                              graph,
                              problem ? problem->setup.threads : 1};
}

static const double *by_position(const double *numbers, const exm_graph *graph, double factor,
                                 exm_arena *arena)
{
    double *own = numbers ? exm_take(arena, graph->count, sizeof *own) : NULL;
    for (size_t c = 0; own && c < graph->count; c++)
        own[c] = factor * numbers[graph->candidates ? graph->candidates[c] : c];
    return own;
}

exemplar_status exm_limit_on_graph(exm_limit *limit, const exm_graph *graph, double unit,
                                   exm_arena *arena)
{
    limit->costs = by_position(limit->costs, graph, 1, arena);
    limit->bonuses = by_position(limit->bonuses, graph, unit, arena);
    return arena->status;
}

exemplar_status exm_picks_on_graph(exm_picks *picks, const exm_graph *graph, const size_t *rows,
                                   size_t count, size_t fixed, exm_arena *arena)
{
    EXM_TRY(exm_picks_init(picks, graph->count, graph->count, arena));
    EXM_SCRATCH(scratch);
    size_t *rising = exm_take(&scratch, count, sizeof *rising),
           *positions = exm_take(&scratch, count, sizeof *positions);
    EXM_TRY(scratch.status);
    if (count > 0)
        sort_distinct(memcpy(rising, rows, count * sizeof *rows), count);
    for (size_t c = 0; graph->candidates && count > 0 && c < graph->count; c++) {
        const uint32_t at = exm_position_of(graph->candidates[c], rising, count);
        if (at != EXM_NOBODY)
            positions[at] = c;
    }
    for (size_t j = 0; j < count; j++)
        exm_picks_add(picks, graph->candidates ? positions[exm_position_of(rows[j], rising, count)]
                                               : rows[j]);
    picks->fixed = fixed;
    return EXEMPLAR_OK;
}
