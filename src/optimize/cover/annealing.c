/* Simulated annealing on the covered weight. Most steps move a pick to a candidate near it, and
 * some move a cheap pick to a row that is open. A step that loses weight is taken by chance, and
 * ever more seldom. */
#include "optimize/cover/searches.h"

/* The temperature falls between these shares of what a pick covers. */
#define HOT 0.02
#define COLD 0.0005

/* One step in so many goes to an open row, and takes the cheapest of so many picks. */
enum { JUMP_EVERY = 16, PICKS_TRIED = 4 };

typedef struct {
    exm_covering *covering;
    exm_random *random;
    uint32_t *homes; /* for each candidate, its nearest row */
    uint32_t *best;
    double best_covered;
    bool is_at_best; /* the picks are the best so far, and have not been copied yet */
} annealing;

static exemplar_status find_homes(const annealing *work)
{
    const exm_within *within = work->covering->within;
    EXM_SCRATCH(scratch);
    double *nearest = exm_take(&scratch, within->count, sizeof *nearest);
    EXM_TRY(scratch.status);
    memset(work->homes, 0xff, within->count * sizeof(uint32_t));
    for (uint32_t row = 0; row < within->rows; row++)
        for (size_t j = 0; j < work->covering->lengths[row]; j++) {
            const uint32_t c = within->lists[row].candidates[j];
            if (work->homes[c] == EXM_NOBODY || within->lists[row].distances[j] < nearest[c]) {
                nearest[c] = within->lists[row].distances[j];
                work->homes[c] = row;
            }
        }
    return EXEMPLAR_OK;
}

static uint32_t random_pick(const annealing *work)
{
    const exm_picks *picks = &work->covering->picks;
    return picks
        ->candidates[picks->fixed + exm_random_below(work->random, picks->count - picks->fixed)];
}

/* The nearer ones are the likelier. */
static uint32_t candidate_near(const annealing *work, uint32_t row)
{
    const double chance = 1 - exm_random_unit(work->random);
    return work->covering->within->lists[row]
        .candidates[(size_t)(chance * chance * chance * work->covering->lengths[row])];
}

static double shared_weight(exm_covering *covering, uint32_t pick, uint32_t candidate)
{
    double shared = 0;
    for (size_t at = covering->starts[candidate]; at < covering->starts[candidate + 1]; at++) {
        const uint32_t row = covering->listers[at];
        shared += (double)((covering->times[row] == 1) & (covering->owners[row] == pick)) *
                  covering->weights[row];
    }
    covering->work += covering->starts[candidate + 1] - covering->starts[candidate];
    return shared;
}

/* It is only roughly exponential, but unlike log() it gives the same bits on every machine. */
static double random_exponential(exm_random *random)
{
    return 0.7 * ((double)__builtin_clzll(exm_random_bits(random) | 1) + exm_random_unit(random));
}

static void step(annealing *work, double temperature)
{
    exm_covering *covering = work->covering;
    const double *scores = covering->scores;
    uint32_t pick = random_pick(work), row = work->homes[pick];
    covering->work += 32;
    if (row == EXM_NOBODY || exm_random_below(work->random, JUMP_EVERY) == 0) {
        row = covering->open[exm_random_below(work->random, covering->open_count)];
        for (int tried = 1; tried < PICKS_TRIED; tried++) {
            const uint32_t other = random_pick(work);
            pick = scores[other] < scores[pick] ? other : pick;
        }
    }
    const uint32_t candidate = candidate_near(work, row);
    const double least = -temperature * random_exponential(work->random);
    if (!exm_is_eligible(covering, candidate))
        return;
    const double gain = scores[candidate] + shared_weight(covering, pick, candidate) - scores[pick];
    if (gain < least || !exm_may_replace(covering, pick, candidate))
        return;
    if (gain < 0 && work->is_at_best) {
        memcpy(work->best, covering->picks.candidates, covering->picks.count * sizeof(uint32_t));
        work->is_at_best = false;
    }
    exm_covering_swap(covering, pick, candidate);
    work->is_at_best = work->is_at_best || covering->covered > work->best_covered;
    work->best_covered = fmax(work->best_covered, covering->covered);
}

exemplar_status exm_cover_by_annealing(exm_covering *covering, uint64_t effort, exm_random *random)
{
    exm_picks *picks = &covering->picks;
    const size_t swaps = picks->swaps;
    const double before = covering->covered;
    if (picks->count == picks->fixed)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    annealing work = {covering,
                      random,
                      exm_take(&scratch, covering->within->count, sizeof(uint32_t)),
                      exm_take(&scratch, picks->count, sizeof(uint32_t)),
                      before,
                      true};
    EXM_TRY(scratch.status);
    exemplar_status status = find_homes(&work);
    const uint64_t start = covering->work;
    const double usual = before / (double)picks->count;
    while (status == EXEMPLAR_OK && covering->work - start < effort && !exm_has_enough(covering)) {
        const double done = (double)(covering->work - start) / (double)effort;
        step(&work, usual * (COLD + (HOT - COLD) * (1 - done) * (1 - done)));
        status = exm_covering_report(covering, done);
    }
    picks->swaps = swaps + (work.best_covered > before);
    if (!work.is_at_best) {
        exm_picks_set(picks, work.best, picks->count);
        exm_covering_recount(covering);
    }
    return status;
}
