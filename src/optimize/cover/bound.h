/* The Lagrangian bound of a covering, on the rows that have exact lists. Each of those gets a
 * price, and a candidate is worth the prices of its rows. Any prices give a bound, on the answers
 * that hold the fixed picks. It stays valid while the covering gains rows. */
#ifndef EXM_OPTIMIZE_COVER_BOUND_H
#define EXM_OPTIMIZE_COVER_BOUND_H

#include "base/heap.h"
#include "optimize/cover/covering.h"

typedef struct {
    const exm_covering *covering;
    /* With a room of 0, it bounds what a cover costs that may leave so much weight uncovered. With
     * one above 0, it bounds the weight that picks of that cost leave uncovered. */
    double room, spare;
    const double *costs; /* for each candidate; NULL: all cost 1 */
    double value;        /* the bound so far */

    bool *is_priced; /* this and the next three are for each row */
    double *prices, *best_prices, *direction;
    double *worths, *shares; /* for each candidate: its worth, and how much of it is taken */
    exm_candidate *items;    /* for a knapsack */
    double stride, anchor;   /* the second is the value of the best prices since the steps began */
    size_t steps, idle;
} exm_cover_bound;

/* Fills in the rest of one that has its first four fields. It lasts as long as the arena. */
exemplar_status exm_cover_bound_init(exm_cover_bound *bound, exm_arena *arena);

/* Takes up to so many steps towards the value of the best answer. It ends once the bound is above
 * `enough`, or has stalled. */
exemplar_status exm_cover_bound_raise(exm_cover_bound *bound, double target, double enough,
                                      size_t steps);

#endif
