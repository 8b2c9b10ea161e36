/* Finds the candidates of largest gain. A device only ever supplies upper bounds on gains. The
 * candidate that leads is bounded afresh, then settled in double precision, and wins only if it
 * still leads. So the winner does not depend on the device, its precision, the threads or the
 * budget.
 */
#ifndef EXM_RANKING_H
#define EXM_RANKING_H

#include "core/problem.h"
#include "optimize/candidates.h"
#include "optimize/shortcut/shortcut.h"

typedef enum {
    EXM_STALE, /* bounded for earlier caps; they have only fallen since, so that bound still holds
                */
    EXM_ROUGH, /* bounded for these caps by a shortcut */
    EXM_FRESH, /* bounded for these caps as closely as a device does */
    EXM_SETTLED
} exm_certainty;

enum { EXM_LARGEST_BATCH = 8192 };

typedef struct {
    exemplar_problem *problem;
    exm_shortcut *shortcut; /* or NULL */
    const exm_caps *caps;   /* without values, a gain is minus the loss */
    exm_candidates candidates;
    uint32_t era;

    /* For progress reports: the gains that the whole search should take, the share of its steps
     * that are done, and the gains so far. */
    double expected, done, bounded;

    exm_candidate taken[EXM_LARGEST_BATCH];
    size_t rows[EXM_LARGEST_BATCH];
    double bounds[EXM_LARGEST_BATCH];
} exm_ranking;

/* An empty ranking with room for so many candidates, or NULL if there is no memory. */
exm_ranking *exm_ranking_new(exemplar_problem *problem, exm_shortcut *shortcut, size_t room,
                             double expected);
void exm_ranking_free(exm_ranking *ranking);

/* Enters a row, whose bound is stale. Call exm_candidates_order() after the last. */
void exm_ranking_enter(exm_ranking *ranking, size_t row, double bound);

/* Moves on to other caps. Bounds are forgotten unless `fallen` says that they still hold. */
void exm_ranking_turn(exm_ranking *ranking, const exm_caps *caps, bool fallen);

/* Says that the caller has made all bounds fresh, in place. */
void exm_ranking_trust(exm_ranking *ranking);

/* Works until the candidate at the top of the heap, which must not be empty, is that certain. */
exemplar_status exm_ranking_lead(exm_ranking *ranking, exm_certainty wanted);

/* Finds up to k leaders, and writes their count and, unless `rows` is NULL, their rows. Gives in
 * *bound a loss that no k of the candidates can go below. */
exemplar_status exm_ranking_bound(exm_ranking *ranking, exm_certainty wanted, size_t k,
                                  size_t *rows, size_t *count, double *bound);

/* The same bound, from the caps' mean and a sum that no k gains exceed. */
double exm_loss_bound(double mean_cap, double gains);

#endif
