/* Finds the candidates of largest gain, from a heap of upper bounds. The candidate that leads is
 * bounded more closely, and at last settled. It wins only if it still leads then, so the winner
 * does not depend on how the bounds were found. */
#ifndef EXM_OPTIMIZE_SEARCH_RANKING_H
#define EXM_OPTIMIZE_SEARCH_RANKING_H

#include "optimize/search/source.h"

typedef struct {
    exm_source *source;
    /* With this, the heap holds gains for each unit of cost, and bounds are within the budget. */
    bool by_ratio;
    double last_share; /* how much of the last leader the last bound could pay for */
    exm_heap candidates;
    uint32_t version; /* it rises whenever the caps change */
    /* For progress reports: the share of the search's steps that are done, and the gains so far. */
    double done, bounded;
    size_t refreshed; /* the stale bounds that the last lead took */

    size_t largest_batch; /* the next three hold so many */
    exm_candidate *taken;
    size_t *rows;
    double *bounds;
} exm_ranking;

/* Makes an empty ranking in the arena, with room for so many candidates. */
exemplar_status exm_ranking_init(exm_ranking *ranking, exm_source *source, bool by_ratio,
                                 size_t room, exm_arena *arena);

/* Enters a candidate, whose bound is stale. Call exm_heap_order() after the last. */
void exm_ranking_enter(exm_ranking *ranking, size_t candidate, double bound);

/* Moves on to the source's new caps. Bounds are found anew, unless the caller knows that they hold.
 */
exemplar_status exm_ranking_renew(exm_ranking *ranking, bool bounds_hold);

/* Works until the candidate at the top of the heap, which must not be empty, is settled. */
exemplar_status exm_ranking_lead(exm_ranking *ranking);

/* Finds up to k leaders of that certainty, and writes their count and, unless `rows` is NULL, their
 * numbers. Gives in *bound a loss that no k of the candidates can go below. By ratio, k only limits
 * those that are written. */
exemplar_status exm_ranking_bound(exm_ranking *ranking, exm_certainty wanted, size_t k,
                                  size_t *rows, size_t *count, double *bound);

/* The same bound, from the caps' mean and a sum that no k gains exceed. */
double exm_loss_bound(double mean_cap, double gains);

/* A candidate's share of the budget. One that costs nothing still needs a finite rank. */
static inline double exm_budget_share(const exm_limit *limit, size_t candidate)
{
    return fmax(limit->costs[candidate] / limit->budget, 0x1p-60);
}

#endif
