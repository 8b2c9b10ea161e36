/* Runs greedy by gain and by gain for each unit of cost, and keeps the better (Leskovec and others,
 * 2007). Swaps may free some of the budget, which greedy then spends. */
#include "optimize/budget.h"

#include "objective/first_pick.h"
#include "optimize/ranking.h"
#include "shortcuts/choice.h"

/* What the two runs tend to take. */
enum { PASSES = 10 };

/* Takes out the candidates that cost more than is left, and returns the cost of the dearest other.
 */
static double drop_dear(exm_heap *candidates, const double *costs, double left)
{
    const size_t all = candidates->count;
    double dearest = 0;
    candidates->count = 0;
    for (size_t j = 0; j < all; j++)
        if (costs[candidates->heap[j].row] <= left) {
            dearest = fmax(dearest, costs[candidates->heap[j].row]);
            candidates->heap[candidates->count++] = candidates->heap[j];
        }
    exm_heap_order(candidates);
    return dearest;
}

/* `first_caps` serve the first pick of an empty solution; NULL stands for the usual ones. */
static exemplar_status spend(exm_solution *solution, const exm_search *search, bool by_ratio,
                             const exm_caps *first_caps)
{
    const exm_pool *pool = &search->pool;
    EXM_SCRATCH(scratch);
    exm_ranking ranking;
    EXM_TRY(exm_ranking_init(&ranking, solution->problem, search->shortcut, pool->count,
                             PASSES / 2.0 * (double)pool->count, &scratch));
    ranking.costs = by_ratio ? search->costs : NULL;
    ranking.budget = search->budget;
    for (size_t j = 0; j < pool->count; j++)
        if (!solution->taken[pool->rows[j]])
            exm_ranking_enter(&ranking, pool->rows[j], INFINITY);
    exm_total spent = {exm_spent(search, solution->rows, solution->nearest.members)};
    for (double dearest = INFINITY; solution->nearest.members < search->k && solution->loss > 0;) {
        const double left = exm_allowance(search->budget) - total_value(spent);
        const bool is_first = solution->nearest.members == 0;
        dearest = dearest > left ? drop_dear(&ranking.candidates, search->costs, left) : dearest;
        if (ranking.candidates.count == 0)
            break;
        /* The first caps are not the solution's own, so what a shortcut knows of them must go. */
        if (search->shortcut && search->shortcut->restart && ranking.caps != &solution->caps)
            search->shortcut->restart(search->shortcut, 0);
        exm_ranking_set_caps(&ranking,
                             !is_first    ? &solution->caps
                             : first_caps ? first_caps
                                          : exm_first_caps(solution),
                             solution->nearest.members > 1 && ranking.caps == &solution->caps &&
                                 search->optimizer == EXEMPLAR_OPTIMIZER_LAZY);
        EXM_TRY(exm_check_time(solution->problem));
        EXM_TRY(exm_ranking_lead(&ranking, EXM_SETTLED));
        const exm_candidate best = exm_heap_pop(&ranking.candidates);
        if (best.bound <= 0 && !is_first)
            break;
        const double *distances;
        exm_progress_aim(solution->problem->progress, 0);
        EXM_TRY(exm_ranking_near_rows(&ranking, best.row, &distances));
        EXM_TRY(exm_solution_add_near(solution, best.row, ranking.near, distances));
        total_add(&spent, search->costs[best.row]);
        ranking.done = 0.99 * fmax(total_value(spent) / search->budget,
                                   (double)solution->nearest.members / (double)search->k);
    }
    return EXEMPLAR_OK;
}

/* Without e0, a first gain is infinite. Here it is measured from twice the loss of the best single
 * exemplar, so that a cheap one may win. */
static exemplar_status spend_by_ratio(exm_solution *solution, const exm_search *search,
                                      double single_loss)
{
    exemplar_problem *problem = solution->problem;
    EXM_SCRATCH(scratch);
    exm_caps caps = {exm_caps_copy(&problem->ground, &problem->e0_caps, &scratch)};
    EXM_TRY(scratch.status);
    for (size_t i = 0; !solution->e0 && i < problem->ground.rows; i++)
        caps.values[i] = 2 * single_loss;
    exm_caps_changed(problem, &caps);
    return spend(solution, search, true, &caps);
}

static exemplar_status refine_and_spend(exm_solution *solution, const exm_search *search)
{
    for (size_t count = 0; solution->nearest.members > count;) {
        const size_t swaps = solution->swaps;
        count = solution->nearest.members;
        EXM_TRY(exm_refine(solution, search));
        if (solution->swaps == swaps)
            break;
        const size_t made = solution->swaps;
        EXM_TRY(exm_solution_replace(solution, search->k, solution->rows, count));
        solution->swaps = made;
        EXM_TRY(spend(solution, search, true, NULL));
    }
    return EXEMPLAR_OK;
}

static double value_of(const exm_solution *solution)
{
    return solution->nearest.members > 0 ? -solution->caps.mean : -INFINITY;
}

static exemplar_status run_both(exm_solution *solution, exm_solution *other,
                                const exm_search *search, const exemplar_select_options *options)
{
    exm_progress *progress = solution->problem->progress;
    const double share = options->certify ? 0.05 : options->refine ? 0.25 : 0.45;
    exm_progress_phase(progress, share);
    EXM_TRY(spend(solution, search, false, NULL));
    EXM_TRY(exm_solution_init(other, solution->problem, search->k, options->initial,
                              options->initial_count));
    exm_progress_phase(progress, share / (1 - share));
    EXM_TRY(spend_by_ratio(other, search, solution->losses[0]));
    if (value_of(other) > value_of(solution))
        exm_solution_exchange(solution, other);
    return EXEMPLAR_OK;
}

exemplar_status exm_solve_within_budget(exm_solution *solution, exm_search *search,
                                        const exemplar_select_options *options)
{
    exemplar_problem *problem = solution->problem;
    exm_progress_phase(problem->progress, 0.1);
    EXM_TRY(exm_shortcut_open(problem, &search->pool, PASSES, &search->shortcut));
    exm_solution other = {0};
    const exemplar_status status = run_both(solution, &other, search, options);
    exm_solution_free(&other);
    EXM_TRY(status);
    exm_progress_phase(problem->progress, options->certify ? 0.1 : 0.8);
    if (options->refine)
        EXM_TRY(refine_and_spend(solution, search));
    exemplar_select_options proof = *options;
    proof.passes = options->certify ? options->passes : 1;
    return exm_prove(solution, search, &proof);
}
