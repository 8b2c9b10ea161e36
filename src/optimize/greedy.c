/* Exact greedy selection. A device only ever supplies upper bounds on gains. The candidate that
 * leads is bounded afresh, then settled in double precision, and picked only if it still leads. So
 * the picks do not depend on the device, its precision, the threads or the budget. */
#include "optimize/greedy.h"

#include "core/memory.h"
#include "core/sizes.h"
#include "core/sums.h"
#include "optimize/opening.h"

#include <stdlib.h>

enum { LARGEST_BATCH = 8192 };

typedef enum {
    STALE, /* bounded at an earlier step; gains only shrink, so that bound still holds */
    FRESH, /* bounded at this step */
    SETTLED
} certainty;

typedef struct {
    exm_solution *solution;
    exm_candidates candidates;
    size_t k;
    bool lazy;
    size_t bounded; /* how many bounds the device has given */
    exm_candidate taken[LARGEST_BATCH];
    size_t rows[LARGEST_BATCH];
    double bounds[LARGEST_BATCH];
} search;

/* For exm_candidate.known. The codes of one step are above those of all steps before it. */
static uint32_t code(const search *state, certainty level)
{
    return (uint32_t)(2 * state->solution->nearest.members + level);
}

static certainty certainty_of(const search *state, const exm_candidate *candidate)
{
    if (candidate->known == code(state, SETTLED))
        return SETTLED;
    return candidate->known == code(state, FRESH) ? FRESH : STALE;
}

/* The share of the work that is done. Lazy greedy takes a few passes, most of them early on. */
static double estimate_progress(const search *state, size_t bounded)
{
    const double picked = (double)state->solution->nearest.members / (double)state->k;
    const double passes = (double)bounded / (double)state->solution->problem->ground.rows;
    if (!state->lazy)
        return fmax(picked, passes / (double)state->k);
    const double expected = fmin((double)state->k, 4);
    return passes / (passes + expected * (1 - picked));
}

/* Takes up to `most` leading candidates of the given certainty, and raises it by one. */
static exemplar_status tighten(search *state, certainty level, size_t most)
{
    exemplar_problem *problem = state->solution->problem;
    const exm_caps *caps = &state->solution->caps;
    exm_candidates *candidates = &state->candidates;
    size_t count = 0;
    for (; count < most && candidates->count > 0 && certainty_of(state, candidates->heap) == level;
         count++) {
        state->taken[count] = exm_candidates_pop(candidates);
        state->rows[count] = state->taken[count].row;
    }
    if (level == STALE) {
        state->bounded += count;
        exm_progress_aim(&problem->progress, estimate_progress(state, state->bounded));
        EXM_TRY(exm_gain_bounds(problem, caps, state->rows, count, state->bounds));
    } else {
        EXM_TRY(exm_progress_report(&problem->progress, 1));
        EXM_TRY(exm_exact_gains(&problem->ground, problem->setup.threads, caps->values, state->rows,
                                count, state->bounds));
    }
    for (size_t j = 0; j < count; j++) {
        exm_candidate candidate = state->taken[j];
        candidate.bound =
            level == STALE ? fmin(candidate.bound, state->bounds[j]) : state->bounds[j];
        candidate.known = code(state, level == STALE ? FRESH : SETTLED);
        exm_candidates_push(candidates, candidate);
    }
    return EXEMPLAR_OK;
}

/* Leaves the next pick at the top of the heap. Batches double, so that few are needed and at most
 * half of their work is wasted. */
static exemplar_status find_best(search *state)
{
    exm_candidates *candidates = &state->candidates;
    size_t to_bound = state->lazy ? state->solution->problem->backend->batch : LARGEST_BATCH;
    size_t to_settle = 1;
    for (certainty level; (level = certainty_of(state, candidates->heap)) != SETTLED;)
        if (level == STALE) {
            EXM_TRY(tighten(state, STALE, min_size(to_bound, LARGEST_BATCH)));
            to_bound = min_size(2 * to_bound, LARGEST_BATCH);
        } else {
            EXM_TRY(tighten(state, FRESH, to_settle));
            to_settle = min_size(2 * to_settle, EXM_EXACT_BATCH);
        }
    return EXEMPLAR_OK;
}

static void forget_bounds(exm_candidates *candidates)
{
    for (size_t j = 0; j < candidates->count; j++)
        candidates->heap[j].bound = INFINITY;
    exm_candidates_order(candidates);
}

static exemplar_status pick_all(search *state)
{
    exm_solution *solution = state->solution;
    exm_candidates *candidates = &state->candidates;
    EXM_TRY(exm_candidates_init(candidates, &solution->problem->ground));
    bool bounded;
    EXM_TRY(exm_open_greedy(solution, candidates, &bounded));
    for (size_t j = 0; bounded && j < candidates->count; j++)
        candidates->heap[j].known = code(state, FRESH);

    while (solution->nearest.members < state->k && solution->loss > 0 && candidates->count > 0) {
        EXM_TRY(find_best(state));
        exm_progress_aim(&solution->problem->progress, estimate_progress(state, state->bounded));
        EXM_TRY(exm_solution_add(solution, exm_candidates_pop(candidates).row));
        if (!state->lazy)
            forget_bounds(candidates);
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_greedy(exm_solution *solution, size_t k, bool lazy)
{
    search *state = exm_allocate(1, sizeof *state);
    if (!state)
        return EXEMPLAR_ERROR_MEMORY;
    state->solution = solution;
    state->k = k;
    state->lazy = lazy;
    state->bounded = 0;
    const exemplar_status status = pick_all(state);
    free(state->candidates.heap);
    free(state);
    return status;
}
