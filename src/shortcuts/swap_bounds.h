/* Upper bounds on what each candidate's best swap would gain, and the rows that it would touch.
 * They come from a shortcut, from scans on a GPU, or from a back end's fast distances, and leave
 * few candidates to be taken exactly. */
#ifndef EXM_SHORTCUTS_SWAP_BOUNDS_H
#define EXM_SHORTCUTS_SWAP_BOUNDS_H

#include "objective/distances/distance_table.h"
#include "shortcuts/radii.h"

/* The most candidates in one call. */
enum { EXM_SWAP_GROUP = 128 };

typedef struct {
    const exm_two_nearest *nearest;
    const exm_pool *pool;   /* its initial rows are the first exemplars, and stay */
    exm_shortcut *shortcut; /* or NULL */
    const double
        *bonuses;    /* NULL, or what each row earns as an exemplar, in the units of the mean */
    exm_radii radii; /* of the shortcut's lists, if it has any */
    exm_form form;
    bool scans;
    exm_row_list held; /* the candidates whose distances are in the table, or bounds in `scanned` */
    double *costs;     /* for each exemplar, no more than giving it up costs */
    double *spared;    /* room for as many numbers and a gain: for each thread or, with ranks, each
                          candidate */
    uint32_t *found;   /* these two have room for all ground rows, for each thread */
    double *least;

    exm_distance_table table; /* it is opened when it is first needed */
    double *limits; /* for each ground row, in the table's units: no farther member matters */
    double *scanned;
    size_t ahead; /* the candidates of the next scan */
    exm_arena *arena;
} exm_swap_bounds;

/* They last as long as the arena. */
exemplar_status exm_swap_bounds_init(exm_swap_bounds *own, const exm_two_nearest *nearest,
                                     const exm_pool *pool, exm_shortcut *shortcut,
                                     const double *bonuses, exm_arena *arena);

/* Call it after each swap. */
exemplar_status exm_swap_bounds_update(exm_swap_bounds *own);

/* Stops reading the shortcut, whose numbers are coarser than a back end's own. */
exemplar_status exm_swap_bounds_tighten(exm_swap_bounds *own);

/* Writes, for the pool's candidates from `first` up to `end`, no less than their best swap would
 * take off the summed loss. It computes ahead for no more than `wanted` candidates in all. */
exemplar_status exm_swap_bounds_find(exm_swap_bounds *own, size_t first, size_t end, size_t wanted,
                                     double *bounds);

/* Writes no fewer than the near rows of a candidate or an exemplar, and their count. */
exemplar_status exm_swap_near_rows(exm_swap_bounds *own, size_t row, size_t *near, size_t *count);

#endif
