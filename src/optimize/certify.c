/* Tightens the bound on the best loss. Any caps give a bound: their mean, less the k largest gains
 * over them. It would equal the loss of those k leaders if each row lay within its cap of exactly
 * one. So a cap rises where no leader is within it, and falls where several are. */
#include "optimize/certify.h"

#include "base/memory.h"
#include "objective/multipliers.h"
#include "optimize/ranking.h"

#define FIRST_RATE 1.0
#define LAST_RATE 1e-4
#define CLOSE_ENOUGH 1e-6

/* Passes without a better bound, after which the rate halves. */
enum { PATIENCE = 3 };

typedef struct {
    exm_solution *solution;
    size_t k;
    exm_ranking ranking;
    exm_multipliers multipliers;
    size_t *leaders, count;
} ascent;

static exemplar_status take_pass(ascent *work, exm_caps *caps, exm_certainty certainty,
                                 double *bound)
{
    exm_caps_changed(work->solution->problem, caps);
    exm_ranking_set_caps(&work->ranking, caps, false);
    EXM_TRY(
        exm_ranking_bound(&work->ranking, certainty, work->k, work->leaders, &work->count, bound));
    exm_solution_prove(work->solution, *bound);
    return EXEMPLAR_OK;
}

static exemplar_status ascend(ascent *work, unsigned passes)
{
    const exm_solution *solution = work->solution;
    exm_multipliers *multipliers = &work->multipliers;
    const exm_shortcut *shortcut = work->ranking.shortcut;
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
        if (best >= solution->loss * (1 - CLOSE_ENOUGH))
            break;
        EXM_TRY(exm_multipliers_aim(multipliers, work->leaders, work->count));
        if (!exm_multipliers_step(multipliers, rate * (solution->loss - bound)))
            break;
    }
    /* The last pass is exact, so the working precision's margins do not weaken the result. */
    return take_pass(work, &multipliers->best, EXM_SETTLED, &bound);
}

exemplar_status exm_certify(exm_solution *solution, const exm_search *search, unsigned passes)
{
    if (exm_is_proved_best(solution))
        return EXEMPLAR_OK;
    const exm_pool *pool = &search->pool;
    const size_t all = pool->count + pool->initial_count;
    EXM_SCRATCH(scratch);
    ascent work = {solution, search->k, .leaders = exm_take(&scratch, search->k, sizeof(size_t))};
    EXM_TRY(exm_ranking_init(&work.ranking, solution->problem, search->shortcut, all,
                             (double)passes * (double)all, &scratch));
    for (size_t j = 0; j < all; j++)
        exm_ranking_enter(&work.ranking, pool->rows[j], INFINITY);
    const exm_sets candidates = exm_sets_of_rows(&solution->problem->ground, pool->rows, all);
    EXM_TRY(exm_multipliers_init(&work.multipliers, solution, &candidates, work.k, &scratch));
    return ascend(&work, passes);
}
