/* Builds a graph. Cells give each row its list, and a counting sort turns the lists round. */
#include "graph/graph.h"

#include "base/buckets.h"
#include "base/parallel.h"
#include "ground/draw.h"

static exemplar_status join_draws(exm_graph_rows *rows, const exm_solution *solution,
                                  const exm_draw *draw, exm_arena *arena)
{
    const exm_ground *ground = &solution->problem->ground;
    const size_t before = exm_ranks_before(ground->ranks, draw->count, &rows->count);
    const double unit = exm_entry_unit(ground);
    rows->rows = exm_take(arena, rows->count, sizeof(size_t));
    rows->weights = exm_take(arena, rows->count, sizeof(float));
    rows->caps = exm_take(arena, rows->count, sizeof(float));
    rows->e0_caps = exm_take(arena, rows->count, sizeof(float));
    EXM_TRY(arena->status);
    for (size_t i = 0; i < draw->count; i++) {
        rows->rows[before + i] = ground->first_row + draw->rows[i];
        rows->weights[before + i] = (float)fmax(draw->weights[i], FLT_MIN);
        rows->caps[before + i] =
            exm_entry_float(solution->e0 ? solution->e0[draw->rows[i]] * unit : INFINITY);
    }
    EXM_TRY(exm_ranks_gather(ground->ranks, rows->rows, sizeof(size_t), draw->count));
    EXM_TRY(exm_ranks_gather(ground->ranks, rows->weights, sizeof(float), draw->count));
    EXM_TRY(exm_ranks_gather(ground->ranks, rows->caps, sizeof(float), draw->count));
    memcpy(rows->e0_caps, rows->caps, rows->count * sizeof(float));
    return EXEMPLAR_OK;
}

exemplar_status exm_graph_draw(exm_graph_rows *rows, const exm_solution *solution, size_t size,
                               exm_random *random, exm_arena *arena)
{
    const exm_ground *ground = &solution->problem->ground;
    const double *distances = solution->nearest.distances;
    exm_draw draw = {0};
    exemplar_status status = exm_draw_rows(&draw, ground, distances, size, random);
    if (status == EXEMPLAR_OK)
        status = join_draws(rows, solution, &draw, arena);
    exm_arena_free(&draw.arena);
    return status;
}

/* A row that is a candidate lists itself first, even if it lies in a cell that it did not search.
 */
static void list_itself(exm_entry *list, size_t length, uint32_t own)
{
    size_t at = 0;
    while (at + 1 < length && exm_entry_number(list[at]) != own)
        at++;
    memmove(list + 1, list, at * sizeof *list);
    list[0] = exm_entry_of(0, own);
}

static void settle_lists(const exm_graph *graph)
{
    const exm_ground *ground = &graph->problem->ground;
    const bool is_reflexive = exm_is_tiled(ground->metric.traits) && !ground->has_zero_rows;
    for (size_t i = 0, own = 0; i < graph->rows.count; i++) {
        exm_entry *list = graph->lists + i * graph->length;
        size_t last = graph->length - 1;
        while (last > 0 && list[last] == EXM_NO_ENTRY)
            last--;
        graph->rows.caps[i] = fminf(graph->rows.caps[i],
                                    EXM_BEYOND_THE_LIST * exm_entry_distance(list[last]) + FLT_MIN);
        while (own + 1 < graph->count && graph->candidates[own] < graph->rows.rows[i])
            own++;
        if (is_reflexive && graph->candidates[own] == graph->rows.rows[i])
            list_itself(list, graph->length, (uint32_t)own);
    }
}

typedef struct {
    exm_graph *graph;
    size_t step; /* the candidates of one task */
    bool is_counting;
} turning;

/* Each task reads all the lists, and takes the entries of its own candidates. */
static void turn_some(void *context, size_t task, unsigned thread)
{
    enum { AHEAD = 16 };
    (void)thread;
    const turning *work = context;
    const exm_graph *graph = work->graph;
    const size_t first = task * work->step, count = min_size(work->step, graph->count - first);
    const exm_entry *lists = graph->lists;
    const size_t all = (size_t)(exm_list_of(graph, graph->rows.count) - lists);
    for (size_t row = 0, at = 0; at < all; row++)
        for (const size_t end = (size_t)(exm_list_of(graph, row + 1) - lists); at < end; at++) {
            const size_t candidate = exm_entry_number(lists[at]);
            const size_t later = exm_entry_number(lists[min_size(at + AHEAD, all - 1)]);
            if (!work->is_counting && later - first < count)
                __builtin_prefetch(graph->listers + exm_buckets_peek(graph->starts, later), 1);
            if (candidate - first >= count)
                continue;
            if (work->is_counting)
                exm_buckets_count(graph->starts, candidate);
            else
                graph->listers[exm_buckets_place(graph->starts, candidate)] =
                    exm_entry_of(exm_entry_distance(lists[at]), row);
        }
}

exemplar_status exm_graph_turn_round(exm_graph *graph, exm_arena *arena)
{
    const unsigned threads = (unsigned)min_size(graph->problem->setup.threads, 8);
    graph->starts = exm_buckets_new(graph->count, arena);
    graph->listers = exm_take(arena, (size_t)(exm_list_of(graph, graph->rows.count) - graph->lists),
                              sizeof(exm_entry));
    EXM_TRY(arena->status);
    turning work = {graph, divide_up(graph->count, threads), true};
    exm_parallel(threads, divide_up(graph->count, work.step), turn_some, &work);
    exm_buckets_close(graph->starts, graph->count);
    work.is_counting = false;
    exm_parallel(threads, divide_up(graph->count, work.step), turn_some, &work);
    return EXEMPLAR_OK;
}

static exemplar_status find_lists(const exm_graph *graph, exm_random *random, double until)
{
    const exm_ground *ground = &graph->problem->ground;
    const exm_sets candidates = exm_sets_of_rows(ground, graph->candidates, graph->count);
    const exm_sets rows = exm_sets_of_rows(ground, graph->rows.rows, graph->rows.count);
    EXM_SCRATCH(scratch);
    exm_cells cells;
    EXM_TRY(exm_cells_build(&cells, graph->problem, &candidates,
                            graph->probes == SIZE_MAX ? graph->count
                                                      : max_size(EXM_CELL_SIZE, 2 * graph->length),
                            random, &scratch));
    return exm_cells_search(&cells, &rows, graph->probes, graph->length, graph->lists, until);
}

exemplar_status exm_graph_build(exm_graph *graph, exm_random *random, double until,
                                exm_arena *arena)
{
    const size_t limit = graph->problem->setup.memory_limit;
    graph->length = min_size(graph->length, graph->count);
    const size_t bytes = times(graph->rows.count, times(graph->length, 2 * sizeof(exm_entry)));
    if (limit && bytes > limit)
        return EXM_FAIL(EXEMPLAR_ERROR_MEMORY,
                        "lists of %zu neighbours need %s, but the budget is %s (raise the memory "
                        "limit, or ask for fewer neighbours)",
                        graph->length, exm_bytes((double)bytes).text,
                        exm_bytes((double)limit).text);
    graph->lists = exm_take(arena, graph->rows.count, graph->length * sizeof(exm_entry));
    EXM_TRY(arena->status);
    EXM_TRY(find_lists(graph, random, until));
    settle_lists(graph);
    return exm_graph_turn_round(graph, arena);
}
