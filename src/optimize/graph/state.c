/* The steps that all stages on graphs share: making a level, running a search on it, and
 * handing its picks to the selection. */
#include "optimize/graph/state.h"

#include "graph/across.h"
#include "graph/labels.h"

enum { MOST_ROUNDS = 50, CHEAPEST_OF = 8, DENSE_ROWS = 512 };

/* A round of swaps that takes less than this share off the loss is the last. */
#define LEAST_PROGRESS 1e-4

exemplar_status exm_graph_state_init(exm_selection *selection)
{
    exm_graph_state *state = selection->source_state =
        exm_take_zeros(&selection->arena, 1, sizeof *state);
    EXM_TRY(selection->arena.status);
    state->hints =
        exm_take(&selection->arena, selection->problem->ground.all_rows, sizeof(uint32_t));
    return selection->arena.status;
}

exemplar_status exm_level_draw(exm_level *level, exm_selection *selection, const double *distances,
                               size_t size)
{
    const exm_ground *ground = &selection->problem->ground;
    exm_draw draw = {0};
    exemplar_status status = exm_draw_by_cost(&draw, ground, distances, size, &selection->random);
    if (status == EXEMPLAR_OK)
        status = exm_graph_take_rows(&level->graph, ground, &draw, &level->arena);
    exm_arena_free(&draw.arena);
    return status;
}

exemplar_status exm_draw_costly_rows(exm_draw *draw, exm_selection *selection, size_t size)
{
    const exm_ground *ground = &selection->problem->ground;
    const exm_solution *answer = &selection->solution;
    EXM_SCRATCH(scratch);
    double *costs = exm_take(&scratch, ground->rows, sizeof *costs);
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < ground->rows; i++)
        costs[i] = exm_weight(ground, i) * answer->nearest.distances[i] / answer->loss;
    return exm_draw_rows(draw, ground, answer->nearest.distances, costs, size, &selection->random);
}

exemplar_status exm_level_start(exm_level *level, exm_selection *selection)
{
    const exm_solution *answer = &selection->solution;
    exm_limit limit = selection->limit;
    EXM_TRY(exm_graph_turn_round(&level->graph, selection->problem->setup.threads, &level->arena));
    EXM_TRY(exm_limit_on_graph(&limit, &level->graph, exm_sum_unit(&selection->problem->ground),
                               &level->arena));
    EXM_TRY(exm_picks_on_graph(&level->picks, &level->graph, answer->rows, answer->nearest.members,
                               selection->pool.initial_count, &level->arena));
    level->source = exm_graph_source_of(&level->graph, &level->picks, limit, selection->problem);
    level->source.base.least_progress = LEAST_PROGRESS;
    level->source.base.most_rounds = selection->options->rounds
                                         ? min_size(selection->options->rounds, MOST_ROUNDS)
                                         : MOST_ROUNDS;
    return EXEMPLAR_OK;
}

static exemplar_status run_named(exm_source *source, const char *name,
                                 exemplar_status (*run)(exm_source *source))
{
    exm_progress_name(source->problem->progress, name);
    EXM_TRY(exm_progress_report(source->problem->progress, 0));
    return run(source);
}

exemplar_status exm_level_run(exm_level *level, const exm_selection *selection, const char *name,
                              exemplar_status (*run)(exm_source *source))
{
    const exm_work work = selection->problem->work;
    const exm_graph *graph = &level->graph;
    const exm_search *search = &level->search;
    exm_source *source = &level->source.base;
    exm_picks *picks = &level->picks;
    if (!work.folder)
        return run_named(source, name, run);
    const size_t room = min_size(source->limit.k, graph->count),
                 settings[] = {search->length,
                               search->probes,
                               search->served_at,
                               search->is_hasty,
                               room,
                               picks->fixed,
                               source->most_rounds,
                               source->limit.opens,
                               source->limit.skips_idle};
    size_t counts[3];
    EXM_SCRATCH(scratch);
    uint32_t *found = exm_take_zeros(&scratch, room, sizeof *found);
    EXM_TRY(scratch.status);
    exm_kept_stage stage = {
        name,
        {EXM_ARRAY(graph->rows, graph->row_count), EXM_ARRAY(graph->weights, graph->row_count),
         EXM_ARRAY(graph->candidates, graph->count), EXM_ARRAY(source->limit.costs, graph->count),
         EXM_ARRAY(picks->candidates, picks->count), EXM_ARRAY(source->limit.bonuses, graph->count),
         EXM_WHOLE(source->limit.budget), EXM_WHOLE(settings), EXM_WHOLE(selection->random)},
        {EXM_ARRAY(found, room), EXM_WHOLE(counts), EXM_WHOLE(source->last_gain)}};
    EXM_TRY(exm_work_find(work, &stage));
    if (stage.is_found) {
        exm_picks_set(picks, found, counts[0]);
        picks->swaps = counts[1];
        picks->rounds = counts[2];
        return EXEMPLAR_OK;
    }
    EXM_TRY(run_named(source, name, run));
    memcpy(found, picks->candidates, picks->count * sizeof *found);
    memcpy(counts, (size_t[]){picks->count, picks->swaps, picks->rounds}, sizeof counts);
    return exm_work_keep(work, &stage);
}

/* The parts of a spread graph that have stopped at different points cannot exchange their hints. */
exemplar_status exm_level_offer(exm_level *level, exm_selection *selection, exemplar_status status)
{
    const exm_graph_state *state = selection->source_state;
    if (level->picks.count > 0)
        exm_propose_picks(selection, &level->picks, level->graph.candidates);
    const bool may_hint =
        status == EXEMPLAR_OK ||
        (status == EXEMPLAR_ERROR_CANCELLED &&
         !(exm_is_spread(&level->graph) && exm_may_have_strayed(selection->problem)));
    if (may_hint && level->picks.count > EXM_MOST_EXACT_LABELS) {
        EXM_TRY(
            exm_hint_labels(&level->graph, level->picks.places, selection->problem, state->hints));
        selection->proposal.hints = state->hints;
    }
    return status;
}

exemplar_status exm_level_propose(exm_level *level, exm_selection *selection,
                                  exemplar_status status)
{
    status = exm_level_offer(level, selection, status);
    exm_arena_free(&level->arena);
    *level = (exm_level){0};
    return status;
}

static bool is_cheaper(const exm_limit *limit, size_t row, size_t other)
{
    return limit->costs ? limit->costs[row] < limit->costs[other]
                        : limit->bonuses[row] > limit->bonuses[other];
}

static exemplar_status search_pool(exm_selection *selection, const size_t *rows, size_t count,
                                   size_t length, size_t *candidates)
{
    exm_graph_state *state = selection->source_state;
    exemplar_problem *problem = selection->problem;
    const exm_pool *pool = &selection->pool;
    const exm_sets members = exm_sets_of_rows(&problem->ground, pool->rows, pool->count),
                   queries = exm_sets_of_rows(&problem->ground, rows, count);
    /* A few rows search all of a pool sooner than that is cut into cells. */
    const bool is_dense =
        !state->pool_cells.problem && selection->options->from && count <= DENSE_ROWS;
    EXM_SCRATCH(own);
    exm_cells dense = {0}, *cells = is_dense ? &dense : &state->pool_cells;
    if (!cells->problem)
        EXM_TRY(exm_cells_build(cells, problem, &members, is_dense ? pool->count : EXM_CELL_SIZE,
                                &(exm_random){selection->options->seed},
                                is_dense ? &own : &selection->arena));
    EXM_SCRATCH(scratch);
    exm_entry *found = exm_take(&scratch, count, length * sizeof *found);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_cells_search(cells, &queries, EXM_PROBES / 2, length, found, 0));
    for (size_t i = 0; i < count; i++, found += length) {
        candidates[i] = pool->rows[*found == EXM_NO_ENTRY ? 0 : exm_entry_number(*found)];
        for (size_t j = 1; j < length && found[j] != EXM_NO_ENTRY; j++) {
            const size_t other = pool->rows[exm_entry_number(found[j])];
            candidates[i] =
                is_cheaper(&selection->limit, other, candidates[i]) ? other : candidates[i];
        }
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_candidates_near(exm_selection *selection, const size_t *rows, size_t count,
                                    bool takes_cheapest, size_t *candidates)
{
    const exm_pool *pool = &selection->pool;
    if (takes_cheapest)
        return search_pool(selection, rows, count, CHEAPEST_OF, candidates);
    EXM_SCRATCH(scratch);
    size_t *others = exm_take(&scratch, count, sizeof *others),
           *found = exm_take(&scratch, count, sizeof *found), missing = 0;
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < count; i++)
        if (pool->originals[rows[i]] == EXM_NOBODY)
            others[missing++] = rows[i];
    if (missing > 0)
        EXM_TRY(search_pool(selection, others, missing, 1, found));
    for (size_t i = 0, next = 0; i < count; i++)
        candidates[i] =
            pool->originals[rows[i]] == EXM_NOBODY ? found[next++] : pool->originals[rows[i]];
    return EXEMPLAR_OK;
}

/* An answer that is short of its count also gets enough candidates to fill it. */
static exemplar_status find_others(exm_selection *selection, const exm_draw *draw,
                                   exm_row_list *others, exm_arena *arena)
{
    const exm_solution *answer = &selection->solution;
    const exm_pool *pool = &selection->pool;
    const size_t lacking = exm_has_open_count(&selection->limit) || selection->limit.skips_idle
                               ? 0
                               : selection->limit.k - answer->nearest.members;
    exm_graph drawn = {0};
    EXM_TRY(exm_graph_take_rows(&drawn, &selection->problem->ground, draw, arena));
    size_t *rows = exm_take(arena, 2 * drawn.row_count + lacking, sizeof *rows),
           all = drawn.row_count, count = 0;
    EXM_TRY(arena->status);
    EXM_TRY(exm_candidates_near(selection, drawn.rows, drawn.row_count, false, rows));
    if (selection->limit.costs || selection->limit.bonuses) {
        EXM_TRY(exm_candidates_near(selection, drawn.rows, drawn.row_count, true, rows + all));
        all += drawn.row_count;
    }
    for (size_t j = 0, end = all + lacking; j < pool->count && all < end; j++)
        if (!answer->taken[pool->rows[j]])
            rows[all++] = pool->rows[j];
    for (size_t j = 0; j < all; j++)
        if (!answer->taken[rows[j]])
            rows[count++] = rows[j];
    *others = (exm_row_list){rows, 0, sort_distinct(rows, count)};
    return EXEMPLAR_OK;
}

exemplar_status exm_level_search_around(exm_level *level, exm_selection *selection,
                                        const exm_draw *draw, size_t length, double penalty)
{
    const exm_solution *answer = &selection->solution;
    const size_t count = answer->nearest.members;
    EXM_SCRATCH(scratch);
    exm_row_list others;
    size_t *exemplars = exm_take(&scratch, count, sizeof *exemplars);
    EXM_TRY(scratch.status);
    sort_distinct(memcpy(exemplars, answer->rows, count * sizeof *exemplars), count);
    EXM_TRY(find_others(selection, draw, &others, &scratch));
    return exm_graph_search_around(
        &level->graph, selection->problem, (exm_row_list){exemplars, 0, count}, others,
        (exm_search){length, EXM_PROBES, 0.5}, penalty, &selection->random, &level->arena);
}
