/* Goes down the rows' lists. In round j, the first j entries of every list are exemplars already.
 * Without those, a row's nearest pick is its next nearest exemplar, so plain greedy on the rest of
 * the lists takes that as its cap. */
#include "optimize/graph/beyond.h"

#include "base/error.h"
#include "graph/build.h"
#include "graph/search.h"
#include "optimize/graph/state.h"
#include "optimize/search/greedy.h"

#include <string.h>

/* The lists hold all candidates, up to so many entries in all. */
enum { WHOLE_LISTS = 1 << 22 };

typedef struct {
    exm_selection *selection;
    exm_level level;
    size_t depth;
} deepening;

/* Leaves only the picks and the candidates that some row lists, so that a round does not cost as
 * much as the pool is large. */
static exemplar_status keep_listed(exm_graph *graph, const exm_selection *selection,
                                   exm_arena *arena)
{
    EXM_SCRATCH(scratch);
    uint32_t *positions = exm_take_zeros(&scratch, graph->count, sizeof *positions);
    size_t *kept = exm_take(arena, graph->count, sizeof *kept), count = 0;
    EXM_TRY(kept ? scratch.status : arena->status);
    for (const exm_list *list = graph->lists; list < graph->lists + graph->row_count; list++)
        for (size_t j = 0; j < list->length; j++)
            positions[exm_entry_number(list->entries[j])] = 1;
    for (size_t c = 0; c < graph->count; c++)
        if (positions[c] || selection->solution.taken[graph->candidates[c]]) {
            positions[c] = (uint32_t)count;
            kept[count++] = graph->candidates[c];
        }
    for (const exm_list *list = graph->lists; list < graph->lists + graph->row_count; list++)
        for (exm_entry *entry = list->entries; entry < list->entries + list->length; entry++)
            *entry = exm_entry_of(exm_entry_distance(*entry), positions[exm_entry_number(*entry)]);
    graph->candidates = kept;
    graph->count = count;
    return EXEMPLAR_OK;
}

static exemplar_status search(deepening *work, size_t length)
{
    exm_selection *selection = work->selection;
    const exm_solution *answer = &selection->solution;
    const exm_pool *pool = &selection->pool;
    exm_level *level = &work->level;
    exm_graph *graph = &level->graph;
    const size_t all = pool->count + answer->nearest.members;
    size_t *rows = exm_take(&level->arena, all, sizeof *rows);
    EXM_TRY(level->arena.status);
    memcpy(rows, pool->rows, pool->count * sizeof *rows);
    memcpy(rows + pool->count, answer->rows, answer->nearest.members * sizeof *rows);
    *graph = (exm_graph){.count = sort_distinct(rows, all), rows};

    EXM_TRY(exm_level_draw(level, selection, NULL, selection->problem->ground.all_rows));
    const bool is_whole = times(graph->row_count, graph->count) <= WHOLE_LISTS,
               uses_cells = !is_whole && selection->options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH;
    level->search =
        (exm_search){is_whole ? graph->count : length, uses_cells ? EXM_PROBES : SIZE_MAX};
    EXM_TRY(exm_graph_search(graph, selection->problem, level->search, &selection->random,
                             &level->arena));
    EXM_TRY(keep_listed(graph, selection, &level->arena));
    return exm_picks_on_graph(&level->picks, graph, answer->rows, answer->nearest.members, 0,
                              &level->arena);
}

static exemplar_status run_round(deepening *work)
{
    const exm_graph *whole = &work->level.graph;
    exm_picks *picks = &work->level.picks;
    const size_t k = work->selection->limit.k;
    EXM_SCRATCH(scratch);
    exm_graph rest = {whole->row_count, whole->rows,
                      whole->weights,   exm_take(&scratch, whole->row_count, sizeof(exm_list)),
                      whole->count,     whole->candidates};
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < rest.row_count; i++) {
        const exm_list list = whole->lists[i];
        const uint32_t first = (uint32_t)min_size(work->depth, list.length);
        uint32_t end = first;
        while (end < list.length && !exm_is_picked(picks, exm_entry_number(list.entries[end++])))
            continue;
        rest.lists[i] = (exm_list){list.entries + first, end - first, list.radius};
    }
    EXM_TRY(exm_graph_turn_round(&rest, work->selection->problem->setup.threads, &scratch));
    exm_graph_source source = exm_graph_source_of(&rest, picks, (exm_limit){k, .skips_idle = true},
                                                  work->selection->problem);
    EXM_TRY(exm_fill(&source.base));

    /* A candidate that is exactly as far as the row's next exemplar has gained nothing. */
    for (const exm_list *list = rest.lists; list < rest.lists + rest.row_count && picks->count < k;
         list++)
        if (list->length > 0 && !exm_is_picked(picks, exm_entry_number(*list->entries)))
            exm_picks_add(picks, exm_entry_number(*list->entries));
    return EXEMPLAR_OK;
}

static exemplar_status pick_on_lists(deepening *work, size_t length)
{
    exm_level *level = &work->level;
    EXM_TRY(search(work, length));
    for (; work->depth < level->search.length &&
           level->picks.count < min_size(work->selection->limit.k, level->graph.count);
         work->depth++)
        EXM_TRY(run_round(work));
    return EXEMPLAR_OK;
}

exemplar_status exm_pick_beyond_nearest(exm_selection *selection)
{
    const exm_solution *answer = &selection->solution;
    const size_t all = selection->pool.count + selection->pool.initial_count,
                 k = min_size(selection->limit.k, all);
    deepening work = {selection};
    /* Rows may share their near candidates, so the first lists may turn out too short. */
    for (size_t length = 2 * k / selection->problem->ground.all_rows + EXM_USUAL_LENGTH;
         answer->nearest.members < k && length < 4 * (all + EXM_USUAL_LENGTH); length *= 4) {
        exm_progress_phase(selection->problem->progress, 0.5);
        const exemplar_status status = pick_on_lists(&work, length);
        if (work.level.picks.count > answer->nearest.members)
            exm_propose_picks(selection, &work.level.picks, work.level.graph.candidates);
        exm_arena_free(&work.level.arena);
        work.level = (exm_level){0};
        EXM_TRY(exm_label_after(selection, status));
    }
    return EXEMPLAR_OK;
}
