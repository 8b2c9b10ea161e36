/* Upper bounds on what each candidate's best swap would gain. They come from a back end's fast
 * distances or from the cache, and leave few candidates to be taken exactly. */
#ifndef EXM_NEIGHBOURS_SWAP_BOUNDS_H
#define EXM_NEIGHBOURS_SWAP_BOUNDS_H

#include "neighbours/distance_cache.h"
#include "objective/two_nearest.h"

/* The most candidates in one call. */
enum { EXM_SWAP_GROUP = 128 };

typedef struct {
    const exm_two_nearest *nearest;
    const exm_pool *pool; /* its initial rows are the first exemplars, and stay */
    exm_distance_table table;
    exm_row_list held; /* the candidates in the table */
    double *limits;    /* for each ground row, in the table's units: no farther member matters */
    double *removals;  /* for each exemplar, what the summed loss rises by without it */
    double *spared;    /* room for as many numbers and a gain: for each thread or, with ranks, each
                          candidate */

    const exm_distance_cache *cache; /* NULL, or what is read in place of the table */
    float *code_limits;              /* `limits` for its codes */
    uint32_t *found;                 /* room for a number for each ground row, for each thread */
} exm_swap_bounds;

/* They last as long as the arena. `loss` tells how large a typical distance is. */
exemplar_status exm_swap_bounds_init(exm_swap_bounds *own, const exm_two_nearest *nearest,
                                     const exm_pool *pool, const exm_shortcut *shortcut,
                                     double loss, exm_arena *arena);

/* Call it at first, and whenever the exemplars change. It returns the summed loss. */
double exm_swap_bounds_update(exm_swap_bounds *own);

/* Stops reading the cache, whose codes are coarser than a back end's own numbers. */
void exm_swap_bounds_tighten(exm_swap_bounds *own);

/* Writes, for the pool's candidates from `first` up to `end`, no less than their best swap would
 * take off the summed loss. It computes ahead for no more than `wanted` candidates in all. */
exemplar_status exm_swap_bounds_find(exm_swap_bounds *own, size_t first, size_t end, size_t wanted,
                                     double *bounds);

#endif
