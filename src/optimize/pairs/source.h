/* The source that takes a gain over all the rows of a problem. Fast sums and shortcuts only ever
 * bound it, and what decides a pick or a swap is in double precision. A candidate's number is its
 * row. */
#ifndef EXM_OPTIMIZE_PAIRS_SOURCE_H
#define EXM_OPTIMIZE_PAIRS_SOURCE_H

#include "objective/solution.h"
#include "optimize/search/source.h"
#include "shortcuts/shortcut.h"

typedef struct {
    exm_source base;
    exm_solution
        *solution; /* greedy keeps it in step with the picks, but the swaps leave it behind */
    const exm_pool *pool;
    exm_shortcut *shortcut; /* or NULL */
    exm_picks picks;
    const exm_caps *caps;
    exm_caps first_caps; /* for the first pick by ratio */
    /* The candidate that was last settled by itself, for the caps of that stamp, and its near rows
     * with their distances. */
    size_t measured;
    uint64_t measured_stamp;
    exm_row_list near;
    double *distances;
    struct exm_pair_swaps *swaps;
    bool is_best_single; /* the swaps have only one pick, and have found the best */
} exm_pairs;

/* Starts with the solution's exemplars as its picks, and lasts as long as the arena. */
exemplar_status exm_pairs_init(exm_pairs *source, exm_solution *solution, const exm_pool *pool,
                               exm_limit limit, exm_shortcut *shortcut, exm_arena *arena);

/* Takes gains over these caps from now on, which need not be those of any picks. */
exemplar_status exm_pairs_set_caps(exm_pairs *source, const exm_caps *caps);

/* Brings the solution up to date with the picks. */
exemplar_status exm_pairs_update(exm_pairs *source);

/* The operations of the swaps, which swaps.c has. */
exemplar_status exm_pairs_start_swaps(exm_source *source, exm_arena *arena);
exemplar_status exm_pairs_find_swap(exm_source *source, exm_swap_step *step);
exemplar_status exm_pairs_swap(exm_source *source, size_t place, size_t old);
exemplar_status exm_pairs_drop(exm_source *source);

#endif
