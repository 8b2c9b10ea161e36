/* The second moments of the ground rows about their centre, and the directions in which the rows
 * vary most. All is in the units of a scaling in single precision. */
#ifndef EXM_SHORTCUTS_AXES_H
#define EXM_SHORTCUTS_AXES_H

#include "ground/layout.h"
#include "objective/problem/problem.h"
#include "shortcuts/products.h"

/* A moment adds up no more rows than this in single precision. */
enum { EXM_MOMENT_ROWS = 512 };

typedef struct {
    const exemplar_problem *problem;
    exm_scaling scaling;
    const exm_product_kernels *kernels;
    exm_pack_kernel *pack;
    size_t count;   /* of the axes, a multiple of EXM_LEFT_ROWS */
    size_t width;   /* the columns, with zeros up to whole panels */
    float *forward; /* count x width: each axis has length 1, or is 0 */
    float *back;    /* its transpose */
    float *moments; /* width x width: x' M x is the mean of (x . row)^2; 0 above the diagonal */
    double trace;
} exm_axes;

/* The most bytes that it takes. */
size_t exm_axes_bytes(const exm_ground *ground);

/* Finds so many axes. The arrays last as long as the arena. */
exemplar_status exm_axes_find(exm_axes *axes, const exemplar_problem *problem, size_t count,
                              exm_arena *arena);

#endif
