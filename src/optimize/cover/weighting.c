/* A search for a cover of all rows, by row weighting (Gao and others, 2015). It holds fewer picks
 * than it knows how to do with. Each step adds the best candidate of a row that is open, and
 * removes the cheapest pick. The rows that stay open then gain weight, until the search attends to
 * them. */
#include "optimize/cover/searches.h"

/* Of more picks than this, so many random ones are considered for removal. */
enum { PICKS_TRIED = 256 };

typedef struct {
    exm_covering *covering;
    exm_random *random;
    uint64_t *moved; /* for each candidate, the step in which it came or went */
    uint64_t step;
} weighting;

/* A score counts for each unit of cost. */
static double worth_of(const exm_covering *covering, size_t candidate)
{
    const double *costs = covering->limit.costs;
    return covering->scores[candidate] /
           (costs ? fmax(costs[candidate], 0x1p-60 * covering->limit.budget) : 1);
}

/* One that has moved lately comes last, and of equals the one that has rested longest comes first.
 */
typedef struct {
    uint32_t candidate;
    double worth;
    bool has_rested;
} choice;

static void consider(const weighting *work, uint32_t candidate, double worth, uint64_t rest,
                     choice *best)
{
    const choice own = {candidate, worth, work->moved[candidate] + rest < work->step};
    if (best->candidate == EXM_NOBODY || own.has_rested > best->has_rested ||
        (own.has_rested == best->has_rested &&
         (worth > best->worth ||
          (worth == best->worth && work->moved[candidate] < work->moved[best->candidate]))))
        *best = own;
}

static void remove_cheapest(weighting *work)
{
    exm_covering *covering = work->covering;
    const exm_picks *picks = &covering->picks;
    const size_t movable = picks->count - picks->fixed, tried = min_size(movable, PICKS_TRIED);
    choice best = {EXM_NOBODY};
    for (size_t j = 0; j < tried; j++) {
        const uint32_t pick =
            picks->candidates[picks->fixed +
                              (tried < movable ? exm_random_below(work->random, movable) : j)];
        consider(work, pick, -worth_of(covering, pick), 0, &best);
    }
    covering->work += 2 * tried;
    work->moved[best.candidate] = work->step;
    exm_covering_remove(covering, best.candidate);
}

static void serve_open_row(weighting *work)
{
    exm_covering *covering = work->covering;
    const uint32_t row = covering->open[exm_random_below(work->random, covering->open_count)];
    const uint32_t *candidates = covering->within->lists[row].candidates;
    const uint64_t rest = 1 + exm_random_below(work->random, 3);
    choice best = {EXM_NOBODY};
    for (size_t j = 0; j < covering->lengths[row]; j++)
        if (!covering->is_excluded[candidates[j]])
            consider(work, candidates[j], worth_of(covering, candidates[j]), rest, &best);
    covering->work += 2 * (size_t)covering->lengths[row] + 16;
    if (best.candidate == EXM_NOBODY)
        return;
    work->moved[best.candidate] = work->step;
    exm_covering_add(covering, best.candidate);
}

static void weigh_open_rows(exm_covering *covering)
{
    for (const uint32_t *row = covering->open; row < covering->open + covering->open_count; row++) {
        const uint32_t *candidates = covering->within->lists[*row].candidates;
        for (size_t j = 0; j < covering->lengths[*row]; j++)
            covering->scores[candidates[j]]++;
        covering->weights[*row]++;
        covering->work += covering->lengths[*row];
    }
}

/* It changes the weights, and leaves the best picks in `best`. */
static exemplar_status search(weighting *work, size_t most, size_t least, uint64_t effort,
                              exm_picks *best, bool *is_found)
{
    exm_covering *covering = work->covering;
    exm_picks *picks = &covering->picks;
    const uint64_t start = covering->work;
    for (work->step = 4;
         covering->work - start < effort && most >= max_size(least, picks->fixed);) {
        while (picks->count > picks->fixed &&
               (picks->count > most || total_value(covering->left) < 0))
            remove_cheapest(work);
        if (covering->open_count == 0) {
            memcpy(best->candidates, picks->candidates, picks->count * sizeof(uint32_t));
            best->count = picks->count;
            *is_found = true;
            if (picks->count <= max_size(least, 1))
                break;
            most = picks->count - 1;
            continue;
        }
        weigh_open_rows(covering);
        work->step++;
        serve_open_row(work);
        EXM_TRY(exm_covering_report(covering, (double)(covering->work - start) / (double)effort));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_cover_by_weighting(exm_covering *covering, size_t most, size_t least,
                                       uint64_t effort, exm_random *random, bool *is_found)
{
    const exm_within *within = covering->within;
    exm_picks *picks = &covering->picks;
    EXM_SCRATCH(scratch);
    weighting work = {covering, random, exm_take_zeros(&scratch, within->count, sizeof(uint64_t))};
    exm_picks best = {exm_take(&scratch, within->count, sizeof(uint32_t)), .count = picks->count};
    double *weights = exm_take(&scratch, within->rows, sizeof *weights),
           *before = covering->weights;
    EXM_TRY(scratch.status);
    memcpy(best.candidates, picks->candidates, picks->count * sizeof(uint32_t));
    for (size_t row = 0; row < within->rows; row++)
        weights[row] = before[row] > 0;
    covering->weights = weights;
    exm_covering_recount(covering);
    *is_found = false;
    const exemplar_status status = search(&work, most, least, effort, &best, is_found);
    covering->weights = before;
    exm_picks_set(picks, best.candidates, best.count);
    picks->swaps += *is_found;
    exm_covering_recount(covering);
    return status;
}
