/* Shortens the radius by the swaps that lower a mean. A row's cost becomes a high power of its
 * distance, so that the farthest rows decide, while the others still tell which swaps make room for
 * later ones. The power doubles until the cost is nearly that of the farthest row alone. */
#include "objective/row_distances.h"
#include "optimize/graph/state.h"
#include "optimize/graph/worst_rows.h"
#include "optimize/search/swaps.h"

/* Rounds take turns at few offers, whose lists reach far, and at many. */
enum { FEW_OFFERS = 8, MANY_OFFERS = 32 };
enum { MOST_ROUNDS = 16, PATIENCE = 2, OFFERS_LISTED = 32, FIRST_SQUARINGS = 2, SQUARINGS = 8 };

/* The search ends after PATIENCE rounds in a row that take less than this share off the radius. */
#define LEAST_PROGRESS 0.01

/* Costs are in units of the farthest row's. Below the first they count as 0, and they end at the
 * second. */
#define NEGLIGIBLE 0x1p-40F
#define FORBIDDING 0x1p20F

static float squared_share(float cost, float unit)
{
    const float share = fminf(cost / unit, FORBIDDING);
    return share < NEGLIGIBLE ? 0 : fminf(share * share, FORBIDDING);
}

static void square_entries(exm_entry *entries, size_t count, float unit)
{
    for (size_t at = 0; at < count; at++)
        entries[at] = exm_entry_of(squared_share(exm_entry_distance(entries[at]), unit),
                                   exm_entry_number(entries[at]));
}

static void square_costs(const exm_graph *graph, float unit)
{
    for (size_t i = 0; i < graph->row_count; i++) {
        square_entries(graph->lists[i].entries, graph->lists[i].length, unit);
        graph->lists[i].radius = FORBIDDING;
    }
    square_entries(graph->listers, graph->starts[graph->count], unit);
}

static float worst_cost(const exm_level *level)
{
    float worst = 0;
    for (size_t i = 0; i < level->graph.row_count; i++)
        worst = fmaxf(worst, exm_entry_distance(exm_nearest_pick(&level->graph, &level->picks, i)));
    return worst;
}

/* A low power may trade the farthest row for many others, so the best picks so far are kept. They
 * always cost `best_cost`. */
static exemplar_status swap_by_powers(exm_level *level)
{
    exm_picks *picks = &level->picks;
    uint32_t *best = exm_take(&level->arena, level->graph.count, sizeof *best);
    EXM_TRY(level->arena.status);
    size_t count = picks->count;
    memcpy(best, picks->candidates, count * sizeof *best);
    float best_cost = worst_cost(level);
    exemplar_status status = EXEMPLAR_OK;
    for (int squarings = 1; squarings <= SQUARINGS && best_cost > 0 && status == EXEMPLAR_OK;
         squarings++) {
        square_costs(&level->graph, best_cost);
        best_cost = 1;
        if (squarings < FIRST_SQUARINGS)
            continue;
        status = exm_improve(&level->source.base);
        const float cost = worst_cost(level);
        if (cost < best_cost) {
            best_cost = cost;
            count = picks->count;
            memcpy(best, picks->candidates, count * sizeof *best);
        }
    }
    exm_picks_set(picks, best, count);
    return status;
}

/* Each cluster gets offers by how far its farthest row is, however many rows it has. */
static exemplar_status draw_offers(exm_selection *selection, size_t per_pick, exm_draw *offers)
{
    const exm_ground *ground = &selection->problem->ground;
    const exm_nearest *nearest = &selection->solution.nearest;
    const double radius = exm_radius_of(&selection->solution);
    EXM_SCRATCH(scratch);
    double *sizes = exm_take_zeros(&scratch, nearest->members, 2 * sizeof *sizes),
           *far = sizes + nearest->members;
    double *importance = exm_take(&scratch, ground->rows, sizeof *importance);
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < ground->rows; i++)
        if (exm_weight(ground, i) > 0) {
            sizes[nearest->labels[i]]++;
            far[nearest->labels[i]] += nearest->distances[i] > 0.75 * radius;
        }
    EXM_TRY(exm_sum_counts(selection->problem, sizes, 2 * nearest->members));
    for (size_t i = 0; i < ground->rows; i++)
        importance[i] = (far[nearest->labels[i]] > 0 ? 3 : 1) / fmax(sizes[nearest->labels[i]], 1);
    return exm_draw_rows(offers, ground, nearest->distances, importance,
                         per_pick * nearest->members, &selection->random);
}

/* Every row with a weight counts, and all alike. */
static exemplar_status search_level(exm_selection *selection, size_t per_pick, exm_level *level,
                                    exm_draw *offers)
{
    const exm_ground *ground = &selection->problem->ground;
    EXM_TRY(draw_offers(selection, per_pick, offers));
    EXM_TRY(exm_level_draw(level, selection, NULL, ground->all_rows));
    for (size_t i = 0; i < level->graph.row_count; i++)
        level->graph.weights[i] = 1;
    EXM_TRY(exm_level_search_around(level, selection, offers, OFFERS_LISTED, 0));
    EXM_TRY(exm_level_start(level, selection));
    level->source.base.least_progress = LEAST_PROGRESS;
    return swap_by_powers(level);
}

exemplar_status exm_shorten_radius_on_graphs(exm_selection *selection)
{
    for (int round = 0, idle = 0;
         round < MOST_ROUNDS && idle < PATIENCE && selection->pool.count > 0; round++) {
        const double before = exm_radius_of(&selection->solution);
        if (before == 0)
            break;
        exm_level level = {0};
        exm_draw offers = {0};
        exm_progress_phase(selection->problem->progress, 0.3);
        EXM_TRY(exm_check_time(selection->problem));
        const exemplar_status status =
            search_level(selection, round % 2 ? FEW_OFFERS : MANY_OFFERS, &level, &offers);
        exm_arena_free(&offers.arena);
        EXM_TRY(exm_label_after(selection, exm_level_propose(&level, selection, status)));
        idle = exm_radius_of(&selection->solution) > before * (1 - LEAST_PROGRESS) ? idle + 1 : 0;
    }
    return EXEMPLAR_OK;
}
