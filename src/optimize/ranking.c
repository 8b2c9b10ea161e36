/* Finds the candidates of largest gain. It takes the leading ones out of a heap in batches,
 * tightens their bounds, and puts them back. */
#include "optimize/ranking.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/total.h"
#include "objective/distances/gain_bounds.h"
#include "objective/problem/exact.h"

/* More than double precision loses in a distance. */
#define MARGIN 1e-12

enum { ROUGH_BATCH = 128 };

exemplar_status exm_ranking_init(exm_ranking *ranking, exemplar_problem *problem,
                                 exm_shortcut *shortcut, size_t room, double expected,
                                 exm_arena *arena)
{
    *ranking = (exm_ranking){problem, shortcut, .last_share = 1, .expected = expected};
    ranking->candidates.heap = exm_take(arena, room, sizeof(exm_candidate));
    ranking->taken = exm_take(arena, EXM_LARGEST_BATCH, sizeof(exm_candidate));
    ranking->rows = exm_take(arena, EXM_LARGEST_BATCH, sizeof(size_t));
    ranking->bounds = exm_take(arena, EXM_LARGEST_BATCH, sizeof(double));
    ranking->distances = exm_take(arena, problem->ground.rows, sizeof(double));
    return arena->status;
}

/* For exm_candidate.known. The codes of one version of the caps are above those of all before it,
 * and above 0. */
static uint32_t code(const exm_ranking *ranking, exm_certainty level)
{
    return EXM_SETTLED * ranking->version + level;
}

static exm_certainty certainty_of(const exm_ranking *ranking, const exm_candidate *candidate)
{
    for (exm_certainty level = EXM_SETTLED; level > EXM_STALE; level--)
        if (candidate->known == code(ranking, level))
            return level;
    return EXM_STALE;
}

void exm_ranking_enter(exm_ranking *ranking, size_t row, double bound)
{
    exm_heap *candidates = &ranking->candidates;
    candidates->heap[candidates->count++] = (exm_candidate){bound, (uint32_t)row, 0};
}

void exm_ranking_set_caps(exm_ranking *ranking, const exm_caps *caps, bool fallen)
{
    ranking->caps = caps;
    ranking->version++;
    if (fallen)
        return;
    for (size_t j = 0; j < ranking->candidates.count; j++)
        ranking->candidates.heap[j].bound = INFINITY;
    exm_heap_order(&ranking->candidates);
}

void exm_ranking_trust(exm_ranking *ranking)
{
    for (size_t j = 0; j < ranking->candidates.count; j++)
        ranking->candidates.heap[j].known = code(ranking, EXM_FRESH);
    exm_heap_order(&ranking->candidates);
}

static exemplar_status find_near_rows(exm_ranking *ranking, const size_t *rows, size_t count)
{
    exm_shortcut *shortcut = ranking->shortcut;
    ranking->measured = (exm_candidate){0};
    ranking->near = exm_all_rows(ranking->problem);
    return shortcut && ranking->caps->values
               ? shortcut->near_rows(shortcut, ranking->caps, rows, count, &ranking->near)
               : EXEMPLAR_OK;
}

exemplar_status exm_ranking_near_rows(exm_ranking *ranking, size_t candidate,
                                      const double **distances)
{
    const bool is_measured = ranking->measured.row == candidate &&
                             certainty_of(ranking, &ranking->measured) == EXM_SETTLED;
    *distances = is_measured ? ranking->distances : NULL;
    return is_measured ? EXEMPLAR_OK : find_near_rows(ranking, &candidate, 1);
}

/* With a shortcut, each candidate is measured against its own few rows. The likeliest winner comes
 * last, so that its distances are still there if it is picked. */
static exemplar_status settle(exm_ranking *ranking, size_t count)
{
    const size_t step = ranking->shortcut && ranking->caps->values ? 1 : count;
    for (size_t j = count; j > 0;) {
        j -= step;
        EXM_TRY(find_near_rows(ranking, ranking->rows, j + 1));
        EXM_TRY(exm_exact_gains(ranking->problem, ranking->caps, ranking->rows + j, step,
                                ranking->near, ranking->bounds + j,
                                step == 1 ? ranking->distances : NULL));
        if (step == 1)
            ranking->measured =
                (exm_candidate){0, (uint32_t)ranking->rows[j], code(ranking, EXM_SETTLED)};
    }
    return EXEMPLAR_OK;
}

static exemplar_status compute(exm_ranking *ranking, exm_certainty level, size_t count)
{
    exm_shortcut *shortcut = ranking->shortcut;
    if (level == EXM_SETTLED)
        return settle(ranking, count);
    if (level == EXM_FRESH && !(shortcut && shortcut->tight))
        return exm_gain_bounds(ranking->problem, ranking->caps, ranking->rows, count,
                               ranking->bounds);
    exm_bounder *bound = level == EXM_ROUGH   ? shortcut->rough
                         : level == EXM_LOOSE ? shortcut->loose
                                              : shortcut->tight;
    return bound(shortcut, ranking->caps, ranking->rows, count, ranking->bounds);
}

/* A candidate that costs nothing still needs a finite rank. */
static double cost_of(const exm_ranking *ranking, size_t row)
{
    return ranking->costs ? fmax(ranking->costs[row] / ranking->budget, 0x1p-60) : 1;
}

/* Takes up to `most` leading candidates of the given certainty out of the heap. Stale and rough
 * ones lie mingled, so either kind passes over the other. */
static size_t take_leaders(exm_ranking *ranking, exm_certainty level, size_t most)
{
    exm_heap *candidates = &ranking->candidates;
    size_t count = 0, passed = EXM_LARGEST_BATCH;
    while (count < min_size(most, passed) && candidates->count > 0) {
        const exm_certainty own = certainty_of(ranking, candidates->heap);
        if (own != level && (own >= EXM_LOOSE || level >= EXM_LOOSE))
            break;
        ranking->taken[own == level ? count++ : --passed] = exm_heap_pop(candidates);
    }
    while (passed < EXM_LARGEST_BATCH)
        exm_heap_push(candidates, ranking->taken[passed++]);
    for (size_t j = 0; j < count; j++)
        ranking->rows[j] = ranking->taken[j].row;
    return count;
}

/* Raises the certainty of up to `most` leading candidates from `level` to `next`. */
static exemplar_status tighten(exm_ranking *ranking, exm_certainty level, exm_certainty next,
                               size_t most)
{
    exemplar_problem *problem = ranking->problem;
    exm_heap *candidates = &ranking->candidates;
    const size_t count = take_leaders(ranking, level, most);
    if (level < EXM_LOOSE)
        ranking->bounded += (double)count * (next == EXM_ROUGH ? EXM_ROUGH_COST : 1);
    const double to_come = ranking->expected * (1 - ranking->done);
    exm_progress_aim(problem->progress, ranking->bounded / (ranking->bounded + to_come + 1));
    EXM_TRY(compute(ranking, next, count));
    for (size_t j = 0; j < count; j++) {
        exm_candidate candidate = ranking->taken[j];
        const double bound = ranking->bounds[j] / cost_of(ranking, candidate.row);
        candidate.bound = next < EXM_SETTLED ? fmin(candidate.bound, bound) : bound;
        candidate.known = code(ranking, next);
        exm_heap_push(candidates, candidate);
    }
    return exm_progress_report(problem->progress, 1);
}

/* A loose bound is mostly close enough that few candidates come near the best, and settling those
 * costs less than a batch of fast sums. */
static exm_certainty next_level(const exm_ranking *ranking, exm_certainty level, size_t to_settle)
{
    if (level == EXM_STALE && ranking->shortcut && ranking->shortcut->rough)
        return EXM_ROUGH;
    if (level < EXM_LOOSE)
        return ranking->shortcut ? EXM_LOOSE : EXM_FRESH;
    if (level == EXM_LOOSE && ranking->shortcut &&
        (ranking->shortcut->tight || to_settle == EXM_EXACT_BATCH))
        return EXM_FRESH;
    return EXM_SETTLED;
}

/* Batches double, so that few are needed and at most half of their work is wasted. Every infinite
 * bound must be replaced in any case. */
static exemplar_status lead(exm_ranking *ranking, exm_certainty wanted, size_t settled_at_first)
{
    const exm_candidate *top = ranking->candidates.heap;
    size_t batch;
    EXM_TRY(exm_problem_batch(ranking->problem, &batch));
    /* A wait for a GPU costs more than some bounds that were not needed. */
    const size_t usual =
        ranking->shortcut && ranking->shortcut->is_remote ? ranking->refreshed / 8 * 7 : 0;
    const double before = ranking->bounded;
    size_t batches[] = {[EXM_ROUGH] = ROUGH_BATCH,
                        [EXM_LOOSE] = max_size(batch, usual),
                        [EXM_FRESH] = batch,
                        [EXM_SETTLED] = settled_at_first};
    if (top->bound == INFINITY && top[ranking->candidates.count - 1].bound == INFINITY)
        batches[next_level(ranking, EXM_STALE, 0)] = max_size(batch, ranking->candidates.count / 8);
    for (exm_certainty level; (level = certainty_of(ranking, top)) < wanted;) {
        const exm_certainty next = next_level(ranking, level, batches[EXM_SETTLED]);
        const size_t most = next == EXM_SETTLED ? EXM_EXACT_BATCH : EXM_LARGEST_BATCH;
        EXM_TRY(tighten(ranking, level, next, min_size(batches[next], most)));
        batches[next] = min_size(2 * batches[next], most);
    }
    if (ranking->bounded > before)
        ranking->refreshed = (size_t)(ranking->bounded - before);
    return EXEMPLAR_OK;
}

exemplar_status exm_ranking_lead(exm_ranking *ranking, exm_certainty wanted)
{
    return lead(ranking, wanted, 1);
}

double exm_loss_bound(double mean_cap, double gains)
{
    return mean_cap * (1 - MARGIN) - gains * (1 + MARGIN);
}

exemplar_status exm_ranking_bound(exm_ranking *ranking, exm_certainty wanted, size_t k,
                                  size_t *rows, size_t *count, double *bound)
{
    exm_heap *candidates = &ranking->candidates;
    const size_t all = candidates->count;
    exm_total gains = {0};
    /* The margin is for the costs that were raised, and for rounding. */
    double left = ranking->costs ? 1 + 0x1p-28 : (double)k;
    ranking->last_share = 1;
    /* The leaders wait in the places that the heap frees at its end. */
    for (*count = 0; left > 0 && candidates->count > 0 && candidates->heap->bound > 0;) {
        EXM_TRY(lead(ranking, wanted, clamp_size(k - *count, 1, EXM_EXACT_BATCH - 1)));
        const exm_candidate leader = exm_heap_pop(candidates);
        const double cost = cost_of(ranking, leader.row), paid = fmin(cost, left);
        candidates->heap[candidates->count] = leader;
        total_add(&gains, leader.bound * paid);
        left -= paid;
        ranking->last_share = paid / cost;
        if (rows && *count < k)
            rows[*count] = leader.row;
        *count += *count < k;
    }
    while (candidates->count < all)
        exm_heap_push(candidates, candidates->heap[candidates->count]);
    *bound = fmax(exm_loss_bound(ranking->caps->mean, total_value(gains)), -INFINITY);
    return EXEMPLAR_OK;
}
