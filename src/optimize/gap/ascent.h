/* The Lagrangian bound on exact lists. Any caps within the lists' radii give a bound: their
 * weighted sum, less the largest gains over them. All numbers are sums over the rows, in the units
 * of entries. */
#ifndef EXM_OPTIMIZE_GAP_ASCENT_H
#define EXM_OPTIMIZE_GAP_ASCENT_H

#include "base/heap.h"
#include "graph/exact_lists.h"
#include "objective/weighted_rows.h"

/* What a step knows of a candidate. */
typedef struct {
    double gain, weight; /* the second is that of the rows that it lies within the caps of */
} exm_reach;

typedef struct {
    float share, weight; /* how far it counts as a leader, and that times its rows' weight */
} exm_leading;

typedef struct {
    exm_exact_lists *lists;
    const exm_weighted_row *rows; /* as they were for the first answer */
    size_t free;                  /* the exemplars that are not initial rows, or else 1 */
    size_t most;           /* no answer has more of those, or spends more of the scaled costs */
    double scale;          /* what the gap is a share of */
    const double *bonuses; /* for each candidate, or NULL */
    double earned;         /* by the initial rows */
    bool opens;            /* a candidate that would earn nothing is left out */
    /* For each candidate, or NULL if the limit is a count. They are scaled so that the budget is
     * `free`. */
    const double *costs;

    double bound;                   /* the best so far, on the candidates that are still in */
    double dropped_at;              /* no answer with a dropped candidate has a lower loss */
    double *likelihoods;            /* for each candidate, a running mean of its share */
    double *best_gains, least_gain; /* at the best caps: each candidate's, and the last leader's for
                                       each unit of cost */
    size_t steps, work;             /* so far, and the entries that the last step read */

    double last_bound; /* that of the last step, whose caps need not be the best */
    double *best_caps;
    double stride;           /* a factor on the length of all moves */
    double temperature;      /* gains that differ by less get about the same share */
    double rise;             /* a running mean of what a step adds to the bound */
    double momentum;         /* the share of each move that is carried into the next */
    double odds_factor;      /* on the odds of all candidates, which made the last shares add up */
    double *caps, *unpushed; /* for each row: its cap, and that without the momentum */
    uint32_t *within;        /* for each row, its entries below its cap */
    exm_reach *reaches;      /* this and the next two are for each candidate */
    exm_leading *leading;
    double *spare;
    exm_candidate *ranked; /* with costs */
} exm_ascent;

/* Fills in the rest of an ascent that has its fields up to the costs. It lasts as long as the
 * arena. */
exemplar_status exm_ascent_init(exm_ascent *ascent, exm_arena *arena);

/* Takes one step on lists that have been filled. The target is about the least loss that is known.
 */
void exm_ascent_step(exm_ascent *ascent, double target);

/* Whether its steps have become too short to matter. */
bool exm_ascent_has_stalled(const exm_ascent *ascent, double target);

/* Lengthens the lists whose radii hold their caps back, and drops the candidates that no answer
 * below the target can have. */
exemplar_status exm_ascent_tidy(exm_ascent *ascent, double target);

static inline double exm_ascent_cost(const exm_ascent *ascent, size_t candidate)
{
    return ascent->costs ? ascent->costs[candidate] : 1;
}

static inline double exm_ascent_proof(const exm_ascent *ascent)
{
    return fmin(ascent->bound, ascent->dropped_at);
}

#endif
