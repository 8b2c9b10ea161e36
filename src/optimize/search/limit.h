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
    /* For each candidate, or NULL: what it earns beside its gain, in the units of the source's
     * gains. That is its score, or minus its opening cost. */
    const double *bonuses;
    bool opens;      /* a pick must earn more than nothing, so k need not be reached */
    bool skips_idle; /* likewise, since a later stage picks the rows that gain nothing */
    size_t given;    /* so many of the first picks are given vectors, which k includes */
} exm_limit;

/* Whether the picks themselves decide how many there are. */
static inline bool exm_has_open_count(const exm_limit *limit)
{
    return limit->costs || limit->opens;
}

static inline double exm_bonus_of(const exm_limit *limit, size_t candidate)
{
    return limit->bonuses ? limit->bonuses[candidate] : 0;
}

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

/* The sum of the numbers that some candidates have, or 0 if `numbers` is NULL. */
double exm_sum_at(const double *numbers, const size_t *candidates, size_t count);

/* The summed bonuses of some candidates, and of picks. */
double exm_earned(const exm_limit *limit, const size_t *candidates, size_t count);
double exm_earned_by(const exm_limit *limit, const exm_picks *picks);

/* Takes out the picks whose places have been set to EXM_NOBODY. The others keep their order. */
void exm_picks_close_up(exm_picks *picks);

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

/* Whether the clusters' sizes are limited, from above or from below. */
static inline bool exm_has_capacities(const exemplar_select_options *options)
{
    return options->capacity > 0 || options->capacities || options->capacity_equal ||
           options->min_size > 0;
}

/* Whether the picks go on to each row's second nearest candidate once none gains anything. */
static inline bool exm_picks_beyond_nearest(const exemplar_select_options *options)
{
    return options->from && !options->costs && !options->radius && !options->scores &&
           !options->opening_costs && !options->last_k && !exm_has_capacities(options);
}

/* Gives the limit that the options ask for, on the candidates of that pool. It has no bonuses yet.
 */
exemplar_status exm_limit_init(exm_limit *limit, const exemplar_select_options *options,
                               const exm_pool *pool);

#endif
