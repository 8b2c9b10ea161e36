/* Tightens the bound on the best loss. Any caps give a bound: their mean, less the k largest gains
 * over them. It would equal the loss of those k leaders if each row lay within its cap of exactly
 * one. So a cap rises where no leader is within it, and falls where several are. */
#include "optimize/pairs/certify.h"

#include "objective/distances/nearest.h"
#include "objective/multipliers.h"
#include "optimize/pairs/source.h"
#include "optimize/search/ranking.h"

#include <string.h>

#define FIRST_RATE 1.0
#define LAST_RATE 1e-4
#define CLOSE_ENOUGH 1e-6
#define LEAST_IMPROVEMENT 1e-12

/* Passes without a better bound, after which the rate halves. */
enum { PATIENCE = 3 };

typedef struct {
    exm_solution *solution;
    size_t k;
    exm_pairs source;
    exm_ranking ranking;
    exm_multipliers multipliers;
    size_t *leaders, count;

    /* Unless `best` is NULL, each pass's leaders are tried as an answer. */
    size_t fixed, *trial, *best;
    double best_loss;
    bool *is_taken; /* for each row that a member may be */
} ascent;

/* The trial has the initial rows, then the leaders, and then the solution's own until it is full.
 */
static exemplar_status try_leaders(ascent *work)
{
    const exm_solution *solution = work->solution;
    exemplar_problem *problem = solution->problem;
    const size_t k = solution->nearest.members;
    const exm_row_list parts[] = {
        {solution->rows, 0, work->fixed}, {work->leaders, 0, work->count}, {solution->rows, 0, k}};
    size_t count = 0;
    for (const exm_row_list *part = parts; part < parts + EXM_LENGTH(parts); part++)
        for (size_t j = 0; j < part->count && count < k; j++)
            if (!work->is_taken[part->rows[j]])
                work->is_taken[work->trial[count++] = part->rows[j]] = true;
    for (size_t j = 0; j < k; j++)
        work->is_taken[work->trial[j]] = false;
    double loss;
    exm_progress_aim(problem->progress, 0);
    EXM_TRY(exm_loss_of_rows(problem, work->trial, k, &loss));
    if (loss < work->best_loss * (1 - LEAST_IMPROVEMENT)) {
        work->best_loss = loss;
        memcpy(work->best, work->trial, k * sizeof(size_t));
    }
    return EXEMPLAR_OK;
}

static exemplar_status take_pass(ascent *work, exm_caps *caps, exm_certainty certainty,
                                 double *bound)
{
    exm_caps_changed(work->solution->problem, caps);
    EXM_TRY(exm_pairs_set_caps(&work->source, caps));
    EXM_TRY(exm_ranking_renew(&work->ranking, false));
    EXM_TRY(
        exm_ranking_bound(&work->ranking, certainty, work->k, work->leaders, &work->count, bound));
    exm_solution_prove(work->solution, *bound);
    return work->best ? try_leaders(work) : EXEMPLAR_OK;
}

static exemplar_status ascend(ascent *work, unsigned passes)
{
    exm_multipliers *multipliers = &work->multipliers;
    const exm_shortcut *shortcut = work->source.shortcut;
    const exm_certainty enough = shortcut && !shortcut->tight ? EXM_LOOSE : EXM_FRESH;
    double rate = FIRST_RATE, best = -INFINITY, bound;
    for (unsigned pass = 1, stalled = 0; pass < passes && rate > LAST_RATE; pass++) {
        EXM_TRY(take_pass(work, &multipliers->caps, enough, &bound));
        work->ranking.done = (double)pass / passes;
        if (bound > best) {
            best = bound;
            stalled = 0;
            exm_multipliers_keep(multipliers);
        } else if (++stalled % PATIENCE == 0) {
            rate /= 2;
        }
        if (best >= work->best_loss * (1 - CLOSE_ENOUGH))
            break;
        EXM_TRY(
            exm_multipliers_aim(multipliers, work->leaders, work->count, work->ranking.last_share));
        if (!exm_multipliers_step(multipliers, rate * (work->best_loss - bound)))
            break;
    }
    /* The last pass is exact, so the working precision's margins do not weaken the result. */
    return take_pass(work, &multipliers->best, EXM_SETTLED, &bound);
}

exemplar_status exm_certify(exm_selection *selection, unsigned passes, bool may_improve)
{
    exm_solution *solution = &selection->solution;
    if (exm_is_proved_best(solution))
        return EXEMPLAR_OK;
    const exm_pool *pool = &selection->pool;
    const size_t all = pool->count + pool->initial_count;
    const bool by_ratio = exm_budget_binds(selection);
    EXM_SCRATCH(scratch);
    ascent work = {solution, by_ratio ? all : selection->limit.k,
                   .leaders = exm_take(&scratch, all, sizeof(size_t))};
    EXM_TRY(exm_pairs_init(&work.source, solution, pool, selection->limit, selection->shortcut,
                           &scratch));
    work.source.base.expected_gains = (double)passes * (double)all;
    EXM_TRY(exm_ranking_init(&work.ranking, &work.source.base, by_ratio, all, &scratch));
    for (size_t j = 0; j < all; j++)
        exm_ranking_enter(&work.ranking, pool->rows[j], INFINITY);
    const exm_sets candidates = exm_sets_of_rows(&solution->problem->ground, pool->rows, all);
    EXM_TRY(exm_multipliers_init(&work.multipliers, solution, &candidates, work.k, &scratch));
    work.best_loss = solution->loss;
    if (may_improve && !selection->limit.costs) {
        const exm_ground *ground = &solution->problem->ground;
        work.fixed = pool->initial_count;
        work.trial = exm_take(&scratch, selection->limit.k, sizeof(size_t));
        work.best = exm_take(&scratch, selection->limit.k, sizeof(size_t));
        work.is_taken = exm_take_zeros(&scratch, exm_choices(ground), sizeof(bool));
        EXM_TRY(scratch.status);
    }
    const exemplar_status status = ascend(&work, passes);
    if (work.best_loss < solution->loss)
        exm_propose(selection, work.best, solution->nearest.members, 1);
    return exm_label_after(selection, status);
}
