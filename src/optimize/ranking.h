/* Finds the candidates of largest gain. Fast sums and shortcuts only ever supply upper bounds. The
 * candidate that leads is bounded afresh, then settled in double precision, and wins only if it
 * still leads, so the winner does not depend on how the bounds were found. */
#ifndef EXM_OPTIMIZE_RANKING_H
#define EXM_OPTIMIZE_RANKING_H

#include "base/heap.h"
#include "objective/problem/problem.h"
#include "shortcuts/shortcut.h"

typedef enum {
    EXM_STALE, /* bounded for earlier caps; they have only fallen since, so that bound still holds
                */
    EXM_ROUGH, /* bounded for these caps by a shortcut's cheapest means */
    EXM_LOOSE, /* bounded for these caps by a shortcut */
    EXM_FRESH, /* bounded for these caps as closely as fast sums do */
    EXM_SETTLED
} exm_certainty;

enum { EXM_LARGEST_BATCH = 8192 };

typedef struct {
    exemplar_problem *problem;
    exm_shortcut *shortcut; /* or NULL */
    const exm_caps *caps;   /* without values, a gain is minus the loss */
    /* With costs, the heap holds gains for each unit of cost, and bounds are within the budget. */
    const double *costs;
    double budget;
    double last_share; /* how much of the last leader the last bound could pay for */
    exm_heap candidates;
    uint32_t version;

    /* For progress reports: the gains that the whole search should take, the share of its steps
     * that are done, and the gains so far. */
    double expected, done, bounded;

    size_t refreshed; /* the stale bounds that the last lead took */

    /* The candidate that was last settled by itself, its near rows, and their distances. */
    exm_candidate measured;
    exm_row_list near;
    double *distances;

    /* These hold one batch. */
    exm_candidate *taken;
    size_t *rows;
    double *bounds;
} exm_ranking;

/* Makes an empty ranking in the arena, with room for so many candidates. */
exemplar_status exm_ranking_init(exm_ranking *ranking, exemplar_problem *problem,
                                 exm_shortcut *shortcut, size_t room, double expected,
                                 exm_arena *arena);

/* Enters a row, whose bound is stale. Call exm_heap_order() after the last. */
void exm_ranking_enter(exm_ranking *ranking, size_t row, double bound);

/* Moves on to other caps. Bounds are forgotten unless `fallen` says that they still hold. */
void exm_ranking_set_caps(exm_ranking *ranking, const exm_caps *caps, bool fallen);

/* Says that the caller has made all bounds fresh, in place. */
void exm_ranking_trust(exm_ranking *ranking);

/* Leaves in ranking->near no fewer than the ground rows that lie within their caps of the
 * candidate. Gives their distances if they are known, and else NULL. */
exemplar_status exm_ranking_near_rows(exm_ranking *ranking, size_t candidate,
                                      const double **distances);

/* Works until the candidate at the top of the heap, which must not be empty, is that certain. */
exemplar_status exm_ranking_lead(exm_ranking *ranking, exm_certainty wanted);

/* Finds up to k leaders, and writes their count and, unless `rows` is NULL, their rows. Gives in
 * *bound a loss that no k of the candidates can go below. With costs, k only limits the rows that
 * are written. */
exemplar_status exm_ranking_bound(exm_ranking *ranking, exm_certainty wanted, size_t k,
                                  size_t *rows, size_t *count, double *bound);

/* The same bound, from the caps' mean and a sum that no k gains exceed. */
double exm_loss_bound(double mean_cap, double gains);

#endif
