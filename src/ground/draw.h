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

/* Draws up to `size` of the rows whose weight and distance are above 0. The sample starts as zeros.
 * Free its arena whether or not this succeeds. */
exemplar_status exm_draw_rows(exm_draw *sample, const exm_ground *ground, const double *distances,
                              size_t size, exm_random *random);

#endif
