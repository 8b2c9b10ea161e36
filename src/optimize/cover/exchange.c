/* Drops picks, and swaps them. A candidate changes what a removal costs only for the picks that
 * alone cover some of its rows, so its best swap is with one of those or with the cheapest of all.
 */
#include "base/heap.h"
#include "optimize/cover/searches.h"

/* A round that takes less than this share off the count is the last. */
#define LEAST_PROGRESS 2e-4

/* In a crowd every candidate has a swap that gains nothing, and each reads the lists of the whole
 * crowd. So a round makes those only until they have read all entries so many times, and so many
 * more. */
enum { IDLE_READINGS = 8, IDLE_ENTRIES = 1 << 27 };

/* The cheapest pick leads, and the highest number among equals. */
static exm_candidate rank_of(const exm_covering *covering, uint32_t pick)
{
    return (exm_candidate){-covering->scores[pick], ~pick};
}

static void rank_picks(const exm_covering *covering, double most, exm_heap *cheap)
{
    const exm_picks *picks = &covering->picks;
    cheap->count = 0;
    for (size_t j = picks->fixed; j < picks->count; j++)
        if (covering->scores[picks->candidates[j]] <= most)
            cheap->heap[cheap->count++] = rank_of(covering, picks->candidates[j]);
    exm_heap_order(cheap);
}

/* Returns EXM_NOBODY if none is left. It misses a pick that has become cheaper since they were
 * ranked. */
static uint32_t cheapest_pick(const exm_covering *covering, exm_heap *cheap)
{
    while (cheap->count > 0) {
        const uint32_t pick = ~cheap->heap->row;
        const bool is_picked = exm_is_picked(&covering->picks, pick);
        if (is_picked && -cheap->heap->bound >= covering->scores[pick])
            return pick;
        exm_heap_pop(cheap);
        if (is_picked)
            exm_heap_push(cheap, rank_of(covering, pick));
    }
    return EXM_NOBODY;
}

static double spare_weight(const exm_covering *covering)
{
    return fmax(covering->covered - fmin(covering->needed, covering->coverable), 0);
}

exemplar_status exm_cover_drop(exm_covering *covering)
{
    EXM_SCRATCH(scratch);
    exm_heap cheap = {exm_take(&scratch, covering->picks.count, sizeof(exm_candidate))};
    EXM_TRY(scratch.status);
    rank_picks(covering, spare_weight(covering), &cheap);
    for (uint32_t pick; (pick = cheapest_pick(covering, &cheap)) != EXM_NOBODY &&
                        covering->scores[pick] <= spare_weight(covering);)
        exm_covering_remove(covering, pick);
    return EXEMPLAR_OK;
}

typedef struct {
    exm_covering *covering;
    exm_heap cheap;
    double *shared;     /* for each pick, what it alone covers of the candidate's rows */
    uint32_t *touched;  /* the picks for which that is above 0 */
    uint64_t idle_work; /* what the round has spent on swaps that have not helped */
} exchanging;

static size_t tally(const exchanging *work, size_t candidate)
{
    exm_covering *covering = work->covering;
    size_t count = 0;
    exm_touch(covering->listers + covering->starts[candidate]);
    for (size_t at = covering->starts[candidate]; at < covering->starts[candidate + 1]; at++) {
        const uint32_t row = covering->listers[at], pick = covering->owners[row];
        if (covering->times[row] != 1 || covering->weights[row] == 0)
            continue;
        work->touched[count] = pick;
        count += work->shared[pick] == 0;
        work->shared[pick] += covering->weights[row];
    }
    covering->work += covering->starts[candidate + 1] - covering->starts[candidate] + 1;
    return count;
}

static void try_candidate(exchanging *work, size_t candidate, bool takes_ties)
{
    exm_covering *covering = work->covering;
    size_t count = tally(work, candidate);
    const uint32_t cheapest = cheapest_pick(covering, &work->cheap);
    if (cheapest != EXM_NOBODY && covering->scores[candidate] > 0 && work->shared[cheapest] == 0)
        work->touched[count++] = cheapest;
    uint32_t best = EXM_NOBODY;
    double best_gain = takes_ties ? -1 : 0;
    for (const uint32_t *pick = work->touched; pick < work->touched + count; pick++) {
        const double gain =
            covering->scores[candidate] + work->shared[*pick] - covering->scores[*pick];
        work->shared[*pick] = 0;
        if (gain > best_gain && exm_may_replace(covering, *pick, candidate)) {
            best_gain = gain;
            best = *pick;
        }
    }
    if (best == EXM_NOBODY)
        return;
    const uint64_t before = covering->work;
    exm_covering_swap(covering, best, candidate);
    bool has_helped = best_gain > 0;
    for (const uint32_t *pick = work->touched; pick < work->touched + count; pick++)
        if (*pick != best && covering->scores[*pick] == 0 &&
            covering->picks.places[*pick] >= covering->picks.fixed) {
            exm_covering_remove(covering, *pick);
            has_helped = true;
        }
    covering->picks.swaps -= !has_helped;
    work->idle_work += has_helped ? 0 : covering->work - before;
}

static exemplar_status run_round(exchanging *work, double done)
{
    exm_covering *covering = work->covering;
    const bool has_enough = exm_has_enough(covering);
    const uint64_t most_idle =
        IDLE_READINGS * (uint64_t)exm_covering_entries(covering) + IDLE_ENTRIES;
    work->idle_work = 0;
    rank_picks(covering, covering->open_count > 0 ? INFINITY : -1, &work->cheap);
    for (size_t c = 0; c < covering->within->count; c++) {
        const bool takes_ties = has_enough && work->idle_work <= most_idle;
        if (exm_is_eligible(covering, c) && (takes_ties || covering->scores[c] > 0))
            try_candidate(work, c, takes_ties);
        EXM_TRY(exm_covering_report(covering, done));
    }
    EXM_TRY(exm_cover_drop(covering));
    return exm_cover_greedily(covering);
}

static exchanging exchanging_for(exm_covering *covering, exm_arena *arena)
{
    const size_t all = covering->within->count;
    return (exchanging){covering,
                        {exm_take(arena, all, sizeof(exm_candidate))},
                        exm_take_zeros(arena, all, sizeof(double)),
                        exm_take(arena, all + 1, sizeof(uint32_t))};
}

/* Returns whether the candidate has taken a pick's place. */
static bool try_for_merit(const exchanging *work, size_t candidate)
{
    exm_covering *covering = work->covering;
    const size_t count = tally(work, candidate);
    size_t worst = candidate;
    for (const uint32_t *pick = work->touched; pick < work->touched + count; pick++) {
        const bool covers_as_much =
            covering->scores[candidate] + work->shared[*pick] >= covering->scores[*pick];
        work->shared[*pick] = 0;
        if (covers_as_much && covering->merits[*pick] < covering->merits[worst] &&
            exm_may_replace(covering, *pick, candidate))
            worst = *pick;
    }
    if (worst != candidate)
        exm_covering_swap(covering, worst, candidate);
    return worst != candidate;
}

exemplar_status exm_cover_prefer(exm_covering *covering)
{
    EXM_SCRATCH(scratch);
    const exchanging work = exchanging_for(covering, &scratch);
    EXM_TRY(scratch.status);
    for (bool has_swapped = true; has_swapped;) {
        has_swapped = false;
        for (size_t c = 0; c < covering->within->count; c++) {
            has_swapped |= exm_is_eligible(covering, c) && try_for_merit(&work, c);
            EXM_TRY(exm_covering_report(covering, 0.9));
        }
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_cover_exchange(exm_covering *covering, size_t rounds)
{
    EXM_SCRATCH(scratch);
    exchanging work = exchanging_for(covering, &scratch);
    EXM_TRY(scratch.status);
    for (size_t round = 1; round <= rounds; round++) {
        const double count = (double)covering->picks.count, covered = covering->covered;
        covering->picks.rounds = max_size(covering->picks.rounds, round);
        EXM_TRY(run_round(&work, 1 - 1 / (double)round));
        if (covering->covered <= covered &&
            (double)covering->picks.count >= count * (1 - LEAST_PROGRESS))
            break;
    }
    return EXEMPLAR_OK;
}
