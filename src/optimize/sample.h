/* A random sample of the ground rows, on which gains are estimated. Every row stays a candidate, so
 * a step takes time in proportion to n. */
#ifndef EXM_OPTIMIZE_SAMPLE_H
#define EXM_OPTIMIZE_SAMPLE_H

#include "ground/draw.h"
#include "optimize/greedy.h"

typedef struct {
    exm_draw draw;
    exemplar_problem *problem;
    exm_solution solution; /* on the sample; it passes its picks on */
} exm_sample;

/* Draws up to `size` of the rows that add to the solution's loss, which must not be 0. Call
 * exm_sample_free() whether or not this succeeds. */
exemplar_status exm_sample_init(exm_sample *sample, exm_solution *whole, exm_search *search,
                                size_t size);
void exm_sample_free(exm_sample *sample);

#endif
