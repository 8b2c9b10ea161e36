/* A weighted random sample of the ground rows. The same seed draws the same rows, however they are
 * spread over ranks. */
#ifndef EXM_GROUND_DRAW_H
#define EXM_GROUND_DRAW_H

#include "base/random.h"
#include "ground/ground.h"

typedef struct {
    size_t *rows; /* rising */
    double *weights;
    size_t count;
    double share; /* no set's loss on all rows is below this times that on the sample */
    exm_arena arena;
} exm_draw;

/* Draws up to `size` of the rows whose weight is above 0, as is their distance unless those are
 * NULL. A row's chance follows its `importance`, or its weight if that is NULL. The sample starts
 * as zeros. Free its arena whether or not this succeeds. */
exemplar_status exm_draw_rows(exm_draw *sample, const exm_ground *ground, const double *distances,
                              const double *importance, size_t size, exm_random *random);

/* The same, with half of the chances by weight and half by each row's part of the loss. That takes
 * in the rare rows that hold much of it. Where there is no answer yet, the distances from the
 * centre stand in for its costs. */
exemplar_status exm_draw_by_cost(exm_draw *sample, const exm_ground *ground,
                                 const double *distances, size_t size, exm_random *random);

/* Gives the highest of all ranks' priorities but `size`, or 0 if there are no more than that. */
exemplar_status exm_find_threshold(exm_ranks *ranks, const double *priorities, size_t count,
                                   size_t size, double *threshold);

#endif
