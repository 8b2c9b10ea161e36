/* The Lagrangian bound on exact lists, by the volume algorithm (Barahona and Anbil, 2000). Any caps
 * within the lists' radii give a bound: their weighted sum, less the largest gains over them. All
 * numbers are sums over the rows, in the units of entries. */
#ifndef EXM_GAP_ASCENT_H
#define EXM_GAP_ASCENT_H

#include "neighbours/exact_lists.h"
#include "objective/weighted_rows.h"

typedef struct {
    exm_exact_lists *lists;
    const exm_weighted_row *rows; /* as they were for the first answer */
    size_t free;                  /* the exemplars that are not initial rows */

    double bound;        /* the best so far, on the candidates that are still in */
    double dropped_at;   /* no answer with a dropped candidate has a lower loss */
    double *likelihoods; /* for each candidate, a running mean of whether it is among the leaders */
    double *best_gains, least_gain; /* at the best caps: each candidate's, and the last leader's */
    size_t steps, work;             /* so far, and the entries that the last step read */

    double *best_caps, *caps, *direction, *slopes; /* for each row */
    double *gains, *sorted;                        /* for each candidate */
    uint32_t *within;                              /* for each row, its entries below its cap */
    bool *is_leader;
    double rate;     /* the share of the way to the target that a step aims at */
    size_t failures; /* steps in a row without a better bound */
} exm_ascent;

/* Fills in the rest of an ascent that has its lists, rows and `free`. It lasts as long as the
 * arena. */
exemplar_status exm_ascent_init(exm_ascent *ascent, exm_arena *arena);

/* Takes one step towards the target, which is about the least loss that is known. */
void exm_ascent_step(exm_ascent *ascent, double target);

/* Whether its steps have become too short to matter. */
bool exm_ascent_has_stalled(const exm_ascent *ascent);

/* Lengthens the lists whose radii hold their caps back, and drops the candidates that no answer
 * below the target can have. */
exemplar_status exm_ascent_tidy(exm_ascent *ascent, double target);

static inline double exm_ascent_proof(const exm_ascent *ascent)
{
    return fmin(ascent->bound, ascent->dropped_at);
}

#endif
