/* The units and the precision in which a kernel sees a problem. Scaling keeps coordinates within
 * the range of half precision, and squares within that of single. */
#ifndef EXM_GROUND_SCALING_H
#define EXM_GROUND_SCALING_H

#include "ground/ground.h"

/* A kernel sees the coordinate x of column c as (x - centre[c]) * scale, in `precision`. */
typedef struct {
    exemplar_type precision;
    const double *centre; /* NULL: the origin */
    double scale;         /* a power of two */
    double unit;          /* its distances are the ground set's times this power of two */
    const exm_traits *traits;
    unsigned degree;
    double gamma, coef0;
} exm_scaling;

/* The scaling that puts the ground set's coordinates between -32 and 32. Bits, mixed rows and a
 * custom metric stay as they are, and are never in half precision. */
exm_scaling exm_scaling_of(const exm_ground *ground, exemplar_type precision);

/* The scaling that changes nothing. */
exm_scaling exm_exact_scaling(const exm_ground *ground);

/* That of the operation `lists`. It is so large that rows 10^30 times nearer than the farthest
 * still differ in single precision. Its `unit` is that of the sums. */
exm_scaling exm_list_scaling(const exm_ground *ground);

/* The type of a kernel's arithmetic, and of all that it reads but coordinates. */
static inline exemplar_type exm_sum_type(exemplar_type precision)
{
    return precision == EXEMPLAR_FP64 ? EXEMPLAR_FP64 : EXEMPLAR_FP32;
}

#endif
