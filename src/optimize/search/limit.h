/* The limit of a selection: which picks and swaps it allows, and when it is full. A limit is a
 * count, or a count and a budget. Every search asks here, and knows nothing else of either. */
#ifndef EXM_OPTIMIZE_SEARCH_LIMIT_H
#define EXM_OPTIMIZE_SEARCH_LIMIT_H

#include "base/sizes.h"
#include "data/entry.h"
#include "objective/pool.h"

typedef struct {
    size_t k;            /* with a budget, no more than it can pay for */
    const double *costs; /* for each candidate, or NULL */
    double budget;
} exm_limit;

/* Some candidates that have been picked. */
typedef struct {
    uint32_t *candidates; /* in the order picked */
    uint32_t *places;     /* for each candidate, its place among those, or EXM_NOBODY */
    size_t count;
    size_t fixed;  /* the first so many are never swapped out */
    size_t swaps;  /* how many have been made */
    size_t rounds; /* the most that one run of swaps has begun */
} exm_picks;

/* Makes empty picks in the arena, for up to `most` of so many candidates. */
exemplar_status exm_picks_init(exm_picks *picks, size_t most, size_t candidates, exm_arena *arena);

static inline void exm_picks_add(exm_picks *picks, size_t candidate)
{
    picks->places[candidate] = (uint32_t)picks->count;
    picks->candidates[picks->count++] = (uint32_t)candidate;
}

static inline bool exm_is_picked(const exm_picks *picks, size_t candidate)
{
    return picks->places[candidate] != EXM_NOBODY;
}

/* Keeps only the first so many. */
void exm_picks_cut(exm_picks *picks, size_t count);

/* Puts these candidates in the place of all that it has. */
void exm_picks_set(exm_picks *picks, const uint32_t *candidates, size_t count);

static inline double exm_cost_of(const exm_limit *limit, size_t candidate)
{
    return limit->costs ? limit->costs[candidate] : 0;
}

/* The summed cost of some candidates. */
double exm_spent(const exm_limit *limit, const size_t *candidates, size_t count);

/* What is left of the budget beside the picks. It is infinite if there is none. */
double exm_left(const exm_limit *limit, const exm_picks *picks);

/* The same with its rounding error, for a limit that has a budget. */
exm_total exm_left_exactly(const exm_limit *limit, const exm_picks *picks);

/* Whether the candidate may take that place, with so much left of the budget. */
static inline bool exm_may_swap(const exm_limit *limit, const exm_picks *picks, double left,
                                size_t candidate, size_t place)
{
    return place >= picks->fixed &&
           (!limit->costs ||
            limit->costs[candidate] - limit->costs[picks->candidates[place]] <= left);
}

/* Gives the limit that the options ask for, on the candidates of that pool. */
exemplar_status exm_limit_init(exm_limit *limit, const exemplar_select_options *options,
                               const exm_pool *pool);

#endif
