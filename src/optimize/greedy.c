/* Greedy selection: exact, or among random candidates. Each step asks the ranking for its best
 * candidate, and the gains that are left bound the best loss. */
#include "optimize/greedy.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "objective/first_pick.h"
#include "optimize/ranking.h"

/* What lazy greedy tends to take. */
enum { LAZY_PASSES = 5 };

static bool wants_more(const exm_solution *solution, const exm_search *search)
{
    return solution->nearest.members < search->k && solution->loss > 0;
}

/* Takes the best candidate out of the ranking, which has the solution's caps. */
static exemplar_status pick(exm_solution *solution, const exm_search *search, exm_ranking *ranking,
                            exm_candidate *best)
{
    EXM_TRY(exm_check_time(solution->problem));
    EXM_TRY(exm_ranking_lead(ranking, EXM_SETTLED));
    *best = exm_heap_pop(&ranking->candidates);
    exm_progress_aim(solution->problem->progress, 0);
    const double *distances;
    EXM_TRY(exm_ranking_near_rows(ranking, best->row, &distances));
    EXM_TRY(exm_solution_add_near(solution, best->row, ranking->near, distances));
    ranking->done = (double)solution->nearest.members / (double)(search->k + 1);
    return EXEMPLAR_OK;
}

static exemplar_status update_caps(exm_solution *solution, exm_ranking *ranking, bool keep_bounds)
{
    const bool is_first = solution->nearest.members == 0;
    exm_ranking_set_caps(ranking, is_first ? exm_first_caps(solution) : &solution->caps,
                         keep_bounds && !is_first);
    if (!ranking->caps->values && exm_can_bound_by_mean(&solution->problem->ground)) {
        EXM_TRY(exm_bound_by_mean(solution->problem, &ranking->candidates));
        exm_ranking_trust(ranking);
    }
    return EXEMPLAR_OK;
}

/* Whether the bounds are on gains, and so still hold after a pick. */
static bool bounds_last(const exm_ranking *ranking)
{
    return ranking->caps && ranking->caps->values;
}

static exemplar_status pick_exactly(exm_solution *solution, const exm_search *search,
                                    exm_ranking *ranking)
{
    for (size_t j = 0; j < search->pool.count; j++)
        if (!solution->taken[search->pool.rows[j]])
            exm_ranking_enter(ranking, search->pool.rows[j], INFINITY);
    while (wants_more(solution, search) && ranking->candidates.count > 0) {
        EXM_TRY(update_caps(solution, ranking,
                            search->optimizer == EXEMPLAR_OPTIMIZER_LAZY && bounds_last(ranking)));
        const double mean_cap = ranking->caps->mean;
        exm_candidate best;
        EXM_TRY(pick(solution, search, ranking, &best));
        /* No k rows gain more than k times the best one, and no row has less loss than the best. */
        if (bounds_last(ranking))
            exm_solution_prove(solution, exm_loss_bound(mean_cap, (double)search->k * best.bound));
        else if (search->k == 1)
            exm_solution_prove(solution, exm_loss_bound(solution->loss, 0));
    }
    return EXEMPLAR_OK;
}

/* `rows` are the candidates, in an order that depends on the seed alone. `bounds` has a number for
 * each row, so a candidate that was tried before need not be computed again if it cannot win. */
static exemplar_status pick_at_random(exm_solution *solution, exm_search *search,
                                      exm_ranking *ranking)
{
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, search->pool.count, sizeof *rows);
    double *bounds = exm_take(&scratch, exm_choices(&solution->problem->ground), sizeof *bounds);
    EXM_TRY(scratch.status);
    exm_heap *candidates = &ranking->candidates;
    size_t left = 0;
    for (size_t j = 0; j < search->pool.count; j++)
        if (!solution->taken[search->pool.rows[j]]) {
            rows[left++] = search->pool.rows[j];
            bounds[search->pool.rows[j]] = INFINITY;
        }
    const size_t steps = max_size(search->k - solution->nearest.members, 1);
    const size_t tries = to_size(ceil((double)left / (double)steps * -log(search->epsilon)));
    while (wants_more(solution, search) && left > 0) {
        candidates->count = 0;
        for (size_t j = 0; j < min_size(tries, left); j++) {
            const size_t drawn = j + (size_t)exm_random_below(&search->random, left - j);
            const size_t row = rows[drawn];
            rows[drawn] = rows[j];
            rows[j] = row;
            exm_ranking_enter(ranking, row, bounds[row]);
        }
        exm_heap_order(candidates);
        EXM_TRY(update_caps(solution, ranking, true));
        exm_candidate best;
        EXM_TRY(pick(solution, search, ranking, &best));
        for (size_t j = 0; bounds_last(ranking) && j < candidates->count; j++)
            bounds[candidates->heap[j].row] = candidates->heap[j].bound;
        left--;
        for (size_t j = 0; j <= candidates->count; j++)
            rows[j] = rows[j] == best.row ? rows[left] : rows[j];
    }
    candidates->count = 0;
    for (size_t j = 0; j < left; j++)
        exm_ranking_enter(ranking, rows[j], bounds[rows[j]]);
    exm_heap_order(candidates);
    return EXEMPLAR_OK;
}

/* The exemplars themselves gain nothing more, so the rows that are left stand for all. */
static exemplar_status bound_by_what_is_left(exm_solution *solution, size_t k, exm_ranking *ranking)
{
    if (exm_is_proved_best(solution))
        return EXEMPLAR_OK;
    size_t leaders;
    double bound;
    exm_ranking_set_caps(ranking, &solution->caps, bounds_last(ranking));
    EXM_TRY(exm_ranking_bound(ranking, EXM_SETTLED, k, NULL, &leaders, &bound));
    exm_solution_prove(solution, bound);
    return EXEMPLAR_OK;
}

double exm_greedy_passes(const exm_search *search, size_t members)
{
    const size_t steps = search->k - members;
    if (search->optimizer == EXEMPLAR_OPTIMIZER_STOCHASTIC)
        return 1 - log(search->epsilon);
    return (double)(search->optimizer == EXEMPLAR_OPTIMIZER_LAZY ? min_size(steps, LAZY_PASSES)
                                                                 : steps);
}

exemplar_status exm_greedy(exm_solution *solution, exm_search *search)
{
    const size_t count = search->pool.count;
    double passes = exm_greedy_passes(search, solution->nearest.members);
    if (search->shortcut && search->shortcut->rough) {
        search->shortcut->picks = search->k;
        passes = passes * EXM_ROUGH_COST + (search->k > EXM_ROUGH_PICKS);
    }
    const double gains = passes * (double)count;
    EXM_SCRATCH(scratch);
    exm_ranking ranking;
    EXM_TRY(
        exm_ranking_init(&ranking, solution->problem, search->shortcut, count, gains, &scratch));
    EXM_TRY(search->optimizer == EXEMPLAR_OPTIMIZER_STOCHASTIC
                ? pick_at_random(solution, search, &ranking)
                : pick_exactly(solution, search, &ranking));
    return bound_by_what_is_left(solution, search->k, &ranking);
}
