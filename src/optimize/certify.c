/* Tightens the bound on the best loss. Any caps give a bound: their mean, less the k largest gains
 * over them. It would equal the loss of those k leaders if each row lay within its cap of exactly
 * one. So a cap rises where no leader is within it, and falls where several are. */
#include "optimize/certify.h"

#include "core/bounds.h"
#include "core/memory.h"
#include "core/sizes.h"
#include "core/table.h"
#include "optimize/ranking.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_RATE 1.0
#define LAST_RATE 1e-4
#define MOMENTUM 0.7
#define CLOSE_ENOUGH 1e-6

/* Passes without a better bound, after which the rate halves. */
enum { PATIENCE = 3 };

typedef struct {
    exm_solution *solution;
    size_t k;
    exm_ranking *ranking;
    exm_table table;
    exm_caps caps;
    double *best_caps;
    double *slopes, *direction; /* a number for each ground row */
    size_t *leaders, count;
} ascent;

/* A row's slope is 1, less the leaders within its cap. */
static exemplar_status find_slopes(ascent *work)
{
    const exm_ground *ground = &work->solution->problem->ground;
    const exm_sets leaders = exm_sets_of_rows(ground, work->leaders, work->count);
    for (size_t i = 0; i < ground->rows; i++)
        work->slopes[i] = 1;
    for (size_t first = 0; first < work->count; first += work->table.capacity) {
        const size_t count = min_size(work->table.capacity, work->count - first);
        EXM_TRY(exm_table_fill(&work->table, &leaders, first, count));
        for (size_t m = 0; m < count; m++)
            for (size_t i = 0; i < ground->rows; i++)
                work->slopes[i] -= exm_table_at(&work->table, m, i) < work->caps.values[i];
    }
    return EXEMPLAR_OK;
}

/* Takes a step that would raise the bound by `rise` if it were linear. Each step keeps some of the
 * last one's direction, which damps zigzags. False if there is nowhere to go. */
static bool step(ascent *work, double rise)
{
    const exm_ground *ground = &work->solution->problem->ground;
    double square = 0;
    for (size_t i = 0; i < ground->rows; i++) {
        work->direction[i] = work->slopes[i] + MOMENTUM * work->direction[i];
        square += exm_weight(ground, i) * work->direction[i] * work->direction[i];
    }
    const double length =
        rise * ground->total_weight / exm_team_sum(ground->team, (exm_total){square});
    if (!isfinite(length))
        return false;
    for (size_t i = 0; i < ground->rows; i++)
        work->caps.values[i] = fmax(work->caps.values[i] + length * work->direction[i], 0);
    return true;
}

static exemplar_status take_pass(ascent *work, exm_certainty certainty, double *bound)
{
    exm_caps_changed(work->solution->problem, &work->caps);
    exm_ranking_turn(work->ranking, &work->caps, false);
    EXM_TRY(
        exm_ranking_bound(work->ranking, certainty, work->k, work->leaders, &work->count, bound));
    exm_solution_prove(work->solution, *bound);
    return EXEMPLAR_OK;
}

static exemplar_status ascend(ascent *work, unsigned passes)
{
    const exm_solution *solution = work->solution;
    const size_t bytes = solution->problem->ground.rows * sizeof(double);
    const exm_shortcut *shortcut = work->ranking->shortcut;
    const exm_certainty enough = shortcut && !shortcut->close ? EXM_ROUGH : EXM_FRESH;
    double rate = FIRST_RATE, best = -INFINITY, bound;
    memcpy(work->caps.values, solution->nearest.distances, bytes);
    memcpy(work->best_caps, work->caps.values, bytes);
    for (unsigned pass = 1, stalled = 0; pass < passes && rate > LAST_RATE; pass++) {
        EXM_TRY(take_pass(work, enough, &bound));
        work->ranking->done = (double)pass / passes;
        if (bound > best) {
            best = bound;
            stalled = 0;
            memcpy(work->best_caps, work->caps.values, bytes);
        } else if (++stalled % PATIENCE == 0) {
            rate /= 2;
        }
        if (best >= solution->loss * (1 - CLOSE_ENOUGH))
            break;
        EXM_TRY(find_slopes(work));
        if (!step(work, rate * (solution->loss - bound)))
            break;
    }
    /* The last pass is exact, so the working precision's margins do not weaken the result. */
    memcpy(work->caps.values, work->best_caps, bytes);
    return take_pass(work, EXM_SETTLED, &bound);
}

static exemplar_status prepare_and_ascend(ascent *work, const exm_search *search, unsigned passes)
{
    const exm_pool *pool = &search->pool;
    exemplar_problem *problem = work->solution->problem;
    const size_t rows = problem->ground.rows, all = pool->count + pool->initial_count;
    work->ranking = exm_ranking_new(problem, search->shortcut, all, (double)passes * (double)all);
    work->caps.values = exm_allocate(rows, sizeof(double));
    work->best_caps = exm_allocate(rows, sizeof(double));
    work->slopes = exm_allocate(rows, sizeof(double));
    work->direction = exm_allocate_zeros(rows, sizeof(double));
    work->leaders = exm_allocate(work->k, sizeof(size_t));
    if (!work->ranking || !work->caps.values || !work->best_caps || !work->slopes ||
        !work->direction || !work->leaders)
        return EXEMPLAR_ERROR_MEMORY;
    for (size_t j = 0; j < all; j++)
        exm_ranking_enter(work->ranking, pool->rows[j], INFINITY);
    const exm_sets candidates = exm_sets_of_rows(&problem->ground, pool->rows, all);
    exm_form form;
    EXM_TRY(exm_bounding_form(problem, &candidates, work->solution->loss, &form));
    EXM_TRY(exm_table_open(&work->table, problem, form, work->k));
    return ascend(work, passes);
}

exemplar_status exm_certify(exm_solution *solution, const exm_search *search, unsigned passes)
{
    if (exm_is_proved_best(solution))
        return EXEMPLAR_OK;
    ascent work = {.solution = solution, .k = search->k};
    const exemplar_status status = prepare_and_ascend(&work, search, passes);
    exm_ranking_free(work.ranking);
    exm_table_close(&work.table);
    free(work.caps.values);
    free(work.best_caps);
    free(work.slopes);
    free(work.direction);
    free(work.leaders);
    return status;
}
