/* Had greedy known the true gains, no candidate would gain more than its last pick did. So a few
 * rows are drawn by their cost, each of which stands for an equal part of the loss, and the gains
 * of their candidates are taken over the true distances. What those gain beyond the last pick tells
 * what share of the loss is needless. */
#include "optimize/graph/doubt.h"
#include "objective/row_distances.h"

enum { OFFERS = 256, ROWS_PER_PICK = 32, LEAST_LENGTH = 3 };

/* One lucky offer of so few raises an alarm. Where there are many picks, a repair takes as long as
 * all before it, so the alarm is first checked with more. */
enum { MORE_OFFERS = 4096 };

/* An answer stands if no more than this share of its loss seems needless. */
#define TOLERANCE 0.004

/* The part of its rows' cost that a candidate would save, beyond what a pick is worth. */
static double needless_share(const exm_graph *graph, size_t candidate, const double *distances,
                             double unit, double worth)
{
    double gain = 0, cost = 0;
    for (size_t at = graph->starts[candidate]; at < graph->starts[candidate + 1]; at++) {
        const size_t i = exm_entry_number(graph->listers[at]);
        const double cap = fmin(distances[graph->rows[i]] * unit, graph->lists[i].radius),
                     distance = exm_entry_distance(graph->listers[at]);
        gain += distance < cap ? graph->weights[i] * (cap - distance) : 0;
        cost += distance < cap ? graph->weights[i] * cap : 0;
    }
    return gain > fmax(worth, 0) ? (gain - fmax(worth, 0)) / cost : 0;
}

static exemplar_status search_offers(exm_selection *selection, exm_level *level,
                                     const size_t *offered, size_t count)
{
    const size_t k = selection->solution.nearest.members;
    exm_graph *graph = &level->graph;
    size_t *candidates = exm_take(&level->arena, count, sizeof *candidates);
    EXM_TRY(level->arena.status);
    graph->count = sort_distinct(memcpy(candidates, offered, count * sizeof *candidates), count);
    graph->candidates = candidates;
    EXM_TRY(exm_level_draw(level, selection, selection->solution.nearest.distances,
                           max_size(times(k, ROWS_PER_PICK), exm_least_sample(selection) / 8)));
    /* A list reaches over a few clusters. */
    const size_t length = max_size(4 * count / k, LEAST_LENGTH);
    EXM_TRY(exm_graph_search(graph, selection->problem, (exm_search){length, EXM_PROBES, 1},
                             &selection->random, &level->arena));
    for (size_t i = 0; i < graph->row_count; i++)
        graph->lists[i].radius = INFINITY;
    EXM_TRY(exm_graph_meet_e0(graph, selection->problem));
    return exm_graph_turn_round(graph, selection->problem->setup.threads, &level->arena);
}

static exemplar_status estimate(exm_selection *selection, size_t offers, exm_draw *draw,
                                exm_level *level, double *share)
{
    const exm_ground *ground = &selection->problem->ground;
    const exm_solution *answer = &selection->solution;
    const double last_gain = fmax(((const exm_graph_state *)selection->source_state)->last_gain, 0);
    exm_graph drawn = {0};
    EXM_TRY(exm_draw_costly_rows(draw, selection, offers));
    EXM_TRY(exm_graph_take_rows(&drawn, ground, draw, &level->arena));
    size_t *offered = exm_take(&level->arena, drawn.row_count, sizeof *offered);
    double *distances = exm_take(&level->arena, ground->all_rows, sizeof *distances);
    EXM_TRY(level->arena.status);
    EXM_TRY(exm_gather_distances(answer, distances));
    EXM_TRY(exm_candidates_near(selection, drawn.rows, drawn.row_count, false, offered));
    EXM_TRY(search_offers(selection, level, offered, drawn.row_count));
    *share = 0;
    for (size_t j = 0; j < drawn.row_count; j++) {
        const size_t candidate =
            exm_position_of(offered[j], level->graph.candidates, level->graph.count);
        *share += drawn.weights[j] * distances[drawn.rows[j]] /
                  (answer->loss * ground->total_weight) *
                  needless_share(&level->graph, candidate, distances, exm_entry_unit(ground),
                                 last_gain - exm_bonus_of(&selection->limit, offered[j]) *
                                                 exm_sum_unit(ground));
    }
    return EXEMPLAR_OK;
}

static exemplar_status ask(exm_selection *selection, size_t offers, bool *is_in_doubt)
{
    exm_draw draw = {0};
    exm_level level = {0};
    double share = 0;
    const exemplar_status status = estimate(selection, offers, &draw, &level, &share);
    exm_arena_free(&draw.arena);
    exm_arena_free(&level.arena);
    *is_in_doubt = share > TOLERANCE;
    return status;
}

exemplar_status exm_is_in_doubt(exm_selection *selection, bool *is_in_doubt)
{
    EXM_TRY(ask(selection, OFFERS, is_in_doubt));
    return *is_in_doubt && selection->solution.nearest.members >= exm_least_sample(selection)
               ? ask(selection, MORE_OFFERS, is_in_doubt)
               : EXEMPLAR_OK;
}
