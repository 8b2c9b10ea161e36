/* Finds the rows that are remote from every pick. A row is served if it lists a pick, and it is
 * remote if it shares no candidate with any row that is served. */
#include "optimize/graph/remote.h"

enum { MOST_MEASURED = 1024 };

typedef struct {
    const exm_graph *graph;
    bool *served; /* for each row */
    bool *shared; /* for each candidate: whether a served row lists it */
} reach;

static void spread_from(const reach *own, size_t pick)
{
    const exm_graph *graph = own->graph;
    for (size_t at = graph->starts[pick]; at < graph->starts[pick + 1]; at++) {
        const size_t row = exm_entry_number(graph->listers[at]);
        const exm_entry *list = exm_list_of(graph, row);
        for (size_t j = 0; !own->served[row] && j < graph->length && list[j] != EXM_NO_ENTRY; j++)
            own->shared[exm_entry_number(list[j])] = true;
        own->served[row] = true;
    }
}

static exemplar_status find_reach(reach *own, const exm_graph *graph, const exm_picks *picks,
                                  exm_arena *arena)
{
    *own = (reach){graph, exm_take_zeros(arena, graph->rows.count, sizeof(bool)),
                   exm_take_zeros(arena, graph->count, sizeof(bool))};
    EXM_TRY(arena->status);
    for (size_t j = 0; j < picks->count; j++)
        spread_from(own, picks->candidates[j]);
    return EXEMPLAR_OK;
}

static bool is_remote(const reach *own, size_t row)
{
    const exm_entry *list = exm_list_of(own->graph, row);
    for (size_t j = 0; j < own->graph->length && list[j] != EXM_NO_ENTRY; j++)
        if (own->served[row] || own->shared[exm_entry_number(list[j])])
            return false;
    return list[0] != EXM_NO_ENTRY;
}

/* The candidate of a row's list that the most rows list. */
static uint32_t hub_of(const exm_graph *graph, size_t row)
{
    const exm_entry *list = exm_list_of(graph, row);
    const size_t *starts = graph->starts;
    uint32_t hub = exm_entry_number(list[0]);
    for (size_t j = 1; j < graph->length && list[j] != EXM_NO_ENTRY; j++) {
        const uint32_t other = exm_entry_number(list[j]);
        hub = starts[other + 1] - starts[other] > starts[hub + 1] - starts[hub] ? other : hub;
    }
    return hub;
}

exemplar_status exm_cover_remote_rows(const exm_graph *graph, exm_picks *picks, size_t most)
{
    EXM_SCRATCH(scratch);
    reach own;
    EXM_TRY(find_reach(&own, graph, picks, &scratch));
    for (size_t row = 0; row < graph->rows.count && picks->count < most; row++)
        if (is_remote(&own, row)) {
            exm_pick(picks, hub_of(graph, row));
            spread_from(&own, picks->candidates[picks->count - 1]);
        }
    return EXEMPLAR_OK;
}

/* Sets the rows' caps to their distances from the nearest of e0 and the picks. */
static exemplar_status measure(const exm_graph *graph, const exm_picks *picks,
                               const exm_graph_rows *rows, exm_random *random)
{
    const exm_ground *ground = &graph->problem->ground;
    EXM_SCRATCH(scratch);
    size_t *picked = exm_take(&scratch, picks->count, sizeof *picked), count = 0;
    exm_entry *nearest = exm_take(&scratch, rows->count, sizeof *nearest);
    EXM_TRY(scratch.status);
    for (size_t c = 0; c < graph->count; c++)
        if (picks->places[c] != EXM_NOBODY)
            picked[count++] = graph->candidates[c];
    const exm_sets members = exm_sets_of_rows(ground, picked, count),
                   queries = exm_sets_of_rows(ground, rows->rows, rows->count);
    exm_cells cells;
    EXM_TRY(exm_cells_build(&cells, graph->problem, &members, count, random, &scratch));
    EXM_TRY(exm_cells_search(&cells, &queries, SIZE_MAX, 1, nearest, 0));
    for (size_t i = 0; i < rows->count; i++)
        rows->caps[i] = fminf(rows->e0_caps[i], exm_entry_distance(nearest[i]));
    return EXEMPLAR_OK;
}

/* Takes remote rows evenly, each with its hub as a candidate. They keep their own weights, so a
 * gain on them is never overrated. */
static exemplar_status take_remote_rows(const reach *own, exm_graph *small, exm_arena *arena)
{
    const exm_graph *graph = own->graph;
    exm_graph_rows *rows = &small->rows;
    size_t all = 0, *candidates = exm_take(arena, MOST_MEASURED, sizeof *candidates);
    *rows = (exm_graph_rows){0, exm_take(arena, MOST_MEASURED, sizeof(size_t)),
                             exm_take(arena, MOST_MEASURED, sizeof(float)),
                             exm_take_zeros(arena, MOST_MEASURED, sizeof(float)),
                             exm_take(arena, MOST_MEASURED, sizeof(float))};
    EXM_TRY(arena->status);
    for (size_t row = 0; row < graph->rows.count; row++)
        all += is_remote(own, row);
    for (size_t row = 0, seen = 0, step = divide_up(all, MOST_MEASURED); seen < all; row++) {
        if (!is_remote(own, row))
            continue;
        if (seen++ % step == 0) {
            candidates[rows->count] = graph->candidates[hub_of(graph, row)];
            rows->weights[rows->count] = graph->rows.weights[row];
            rows->e0_caps[rows->count] = graph->rows.e0_caps[row];
            rows->rows[rows->count++] = graph->rows.rows[row];
        }
    }
    small->candidates = candidates;
    small->count = small->length = sort_distinct(candidates, rows->count);
    return EXEMPLAR_OK;
}

exemplar_status exm_serve_remote_rows(const exm_graph *graph, const exm_picks *picks, size_t most,
                                      exm_random *random, uint32_t *candidates, size_t *count)
{
    EXM_SCRATCH(scratch);
    reach own;
    exm_graph small = {graph->problem, .probes = SIZE_MAX};
    *count = 0;
    EXM_TRY(find_reach(&own, graph, picks, &scratch));
    EXM_TRY(take_remote_rows(&own, &small, &scratch));
    if (small.count == 0 || picks->count == 0)
        return EXEMPLAR_OK;
    exm_picks worthy = {candidates, exm_take(&scratch, small.count, sizeof(uint32_t))};
    EXM_TRY(exm_graph_build(&small, random, 0, &scratch));
    EXM_TRY(measure(graph, picks, &small.rows, random));
    memset(worthy.places, 0xff, small.count * sizeof(uint32_t));
    EXM_TRY(exm_graph_greedy(&small, &worthy, most, picks->last_gain, 0));
    for (; *count < worthy.count; ++*count)
        candidates[*count] =
            exm_position_of(small.candidates[candidates[*count]], graph->candidates, graph->count);
    return EXEMPLAR_OK;
}
