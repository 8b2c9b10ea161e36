/* Finds the candidates of largest gain. It takes the leading ones out of a heap in batches,
 * tightens their bounds, and puts them back. */
#include "optimize/search/ranking.h"

#include "objective/problem/exact.h"
#include "shortcuts/shortcut.h"

/* More than double precision loses in a distance. */
#define MARGIN 1e-12

enum { ROUGH_BATCH = 128, LARGEST_BATCH = 8192 };

exemplar_status exm_ranking_init(exm_ranking *ranking, exm_source *source, bool by_ratio,
                                 size_t room, exm_arena *arena)
{
    const size_t batch = clamp_size(room, 1, LARGEST_BATCH);
    *ranking = (exm_ranking){source, by_ratio, .last_share = 1, .largest_batch = batch};
    ranking->candidates.heap = exm_take(arena, room, sizeof(exm_candidate));
    ranking->taken = exm_take(arena, batch, sizeof(exm_candidate));
    ranking->rows = exm_take(arena, batch, sizeof(size_t));
    ranking->bounds = exm_take(arena, batch, sizeof(double));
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

void exm_ranking_enter(exm_ranking *ranking, size_t candidate, double bound)
{
    exm_heap *candidates = &ranking->candidates;
    candidates->heap[candidates->count++] = (exm_candidate){bound, (uint32_t)candidate, 0};
}

static double cost_of(const exm_ranking *ranking, size_t candidate)
{
    return ranking->by_ratio ? exm_budget_share(&ranking->source->limit, candidate) : 1;
}

static double rank_of(const exm_ranking *ranking, size_t candidate, double gain)
{
    return (gain + exm_bonus_of(&ranking->source->limit, candidate)) / cost_of(ranking, candidate);
}

exemplar_status exm_ranking_renew(exm_ranking *ranking, bool bounds_hold)
{
    exm_heap *candidates = &ranking->candidates;
    ranking->version++;
    if (bounds_hold)
        return EXEMPLAR_OK;
    exm_certainty level;
    EXM_TRY(ranking->source->operations->bound_all(ranking->source, candidates, &level));
    for (exm_candidate *own = candidates->heap; own < candidates->heap + candidates->count; own++)
        *own = level == EXM_STALE ? (exm_candidate){INFINITY, own->row}
                                  : (exm_candidate){rank_of(ranking, own->row, own->bound),
                                                    own->row, code(ranking, level)};
    exm_heap_order(candidates);
    return EXEMPLAR_OK;
}

/* Takes up to `most` leading candidates of the given certainty out of the heap. The heap holds both
 * old bounds and rough ones in no common order, so a batch of either kind passes over the other. */
static size_t take_leaders(exm_ranking *ranking, exm_certainty level, size_t most)
{
    exm_heap *candidates = &ranking->candidates;
    size_t count = 0, passed = ranking->largest_batch;
    while (count < min_size(most, passed) && candidates->count > 0) {
        const exm_certainty own = certainty_of(ranking, candidates->heap);
        if (own != level && (own >= EXM_LOOSE || level >= EXM_LOOSE))
            break;
        ranking->taken[own == level ? count++ : --passed] = exm_heap_pop(candidates);
    }
    while (passed < ranking->largest_batch)
        exm_heap_push(candidates, ranking->taken[passed++]);
    for (size_t j = 0; j < count; j++)
        ranking->rows[j] = ranking->taken[j].row;
    return count;
}

/* Raises the certainty of up to `most` leading candidates from `level` to `next`. */
static exemplar_status tighten(exm_ranking *ranking, exm_certainty level, exm_certainty next,
                               size_t most)
{
    exm_source *source = ranking->source;
    exm_heap *candidates = &ranking->candidates;
    const size_t count = take_leaders(ranking, level, most);
    if (level < EXM_LOOSE)
        ranking->bounded += (double)count * (next == EXM_ROUGH ? EXM_ROUGH_COST : 1);
    const double to_come = source->expected_gains * (1 - ranking->done);
    EXM_TRY(exm_source_begin(source, count, ranking->bounded / (ranking->bounded + to_come + 1)));
    EXM_TRY(source->operations->bound(source, next, ranking->rows, count, ranking->bounds));
    for (size_t j = 0; j < count; j++) {
        exm_candidate candidate = ranking->taken[j];
        const double bound = rank_of(ranking, candidate.row, ranking->bounds[j]);
        candidate.bound = next < EXM_SETTLED ? fmin(candidate.bound, bound) : bound;
        candidate.known = code(ranking, next);
        exm_heap_push(candidates, candidate);
    }
    return exm_source_end(source);
}

/* Batches double, so that few are needed and at most half of their work is wasted. Every infinite
 * bound must be replaced in any case. */
static exemplar_status lead(exm_ranking *ranking, exm_certainty wanted, size_t settled_at_first)
{
    const exm_candidate *top = ranking->candidates.heap;
    const exm_source *source = ranking->source;
    const size_t batch = source->batch;
    /* A wait for a GPU costs more than some bounds that were not needed. */
    const size_t usual = source->is_remote ? ranking->refreshed / 8 * 7 : 0;
    const double before = ranking->bounded;
    size_t batches[] = {[EXM_ROUGH] = ROUGH_BATCH,
                        [EXM_LOOSE] = max_size(batch, usual),
                        [EXM_FRESH] = batch,
                        [EXM_SETTLED] = settled_at_first};
    if (top->bound == INFINITY && top[ranking->candidates.count - 1].bound == INFINITY)
        batches[source->operations->next_level(source, EXM_STALE, false)] =
            max_size(batch, ranking->candidates.count / 8);
    for (exm_certainty level; (level = certainty_of(ranking, top)) < wanted;) {
        const exm_certainty next =
            source->operations->next_level(source, level, batches[EXM_SETTLED] == EXM_EXACT_BATCH);
        const size_t most = next == EXM_SETTLED ? EXM_EXACT_BATCH : LARGEST_BATCH;
        EXM_TRY(tighten(ranking, level, next, min_size(batches[next], most)));
        batches[next] = min_size(2 * batches[next], most);
    }
    if (ranking->bounded > before)
        ranking->refreshed = (size_t)(ranking->bounded - before);
    return EXEMPLAR_OK;
}

exemplar_status exm_ranking_lead(exm_ranking *ranking)
{
    return lead(ranking, EXM_SETTLED, 1);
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
    double left = ranking->by_ratio ? 1 + 0x1p-28 : (double)k;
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
    *bound = fmax(exm_loss_bound(ranking->source->mean_cap, total_value(gains)), -INFINITY);
    return EXEMPLAR_OK;
}
