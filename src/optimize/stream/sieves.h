/* All the sieves of a stream, on one sample. Sieves are opened and dropped as the best value so far
 * moves their grid of thresholds. */
#ifndef EXM_OPTIMIZE_STREAM_SIEVES_H
#define EXM_OPTIMIZE_STREAM_SIEVES_H

#include "optimize/stream/sieve.h"

typedef struct {
    exm_rules rules;
    exm_sample_gains gains;
    exm_sieve_caps empty;
    exm_held *single;    /* the row of the largest value so far, or NULL */
    double single_value; /* the papers' m */
    exm_sieve **all;
    size_t count, room;
    exm_sieve *retired; /* the best of those that were dropped, or NULL */
    exm_grid grid;
    bool grid_is_stale;
    size_t rejections; /* in a row, for ThreeSieves */

    /* For this batch: the caps of the empty sieve and of those not full, and each row's bounds.
     */
    const exm_sieve_caps **all_caps;
    double *bounds;
    size_t columns, caps_room, bounds_room;
} exm_sieves;

/* Takes over the problem. If `old` is not NULL, its sieves are copied, and valued on the new
 * sample. Free *sieves whether or not this succeeds. */
exemplar_status exm_sieves_new(exm_sieves **sieves, exemplar_problem *problem, exm_rules rules,
                               const exm_sieves *old);
void exm_sieves_free(exm_sieves *sieves);

/* As exm_sample_gains_load(). Then offer each row of the batch, in order. */
exemplar_status exm_sieves_load(exm_sieves *sieves, const exm_matrix *rows, size_t first,
                                size_t *count);
exemplar_status exm_sieves_offer(exm_sieves *sieves, size_t row, size_t position);

/* The sieve of the highest value so far, or NULL if there has been none. */
const exm_sieve *exm_sieves_best(const exm_sieves *sieves);

/* A new array of the rows of all the sieves or, if `sieves` is NULL, of that one sieve, which may
 * be NULL too. Each comes once, by position. NULL if there is no memory. */
const exm_held **exm_held_list(const exm_sieves *sieves, const exm_sieve *sieve, size_t *count,
                               exm_arena *arena);

/* Gives the sieves, which are empty, the rows of those that are in their places in `old`,
 * and values the best single row. */
exemplar_status exm_sieves_replay(exm_sieves *sieves, const exm_sieves *old);

#endif
