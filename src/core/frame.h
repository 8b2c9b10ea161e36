/* The units and the precision in which a kernel sees a problem. */
#ifndef EXM_FRAME_H
#define EXM_FRAME_H

#include "core/ground.h"

/* A kernel sees the coordinate x of column c as (x - centre[c]) * scale, in `precision`. */
typedef struct {
    exemplar_type precision;
    const double *centre;   /* NULL: the origin */
    double scale;           /* a power of two */
    double unit;            /* its distances are the ground set's times this power of two */
    exemplar_metric metric; /* never the cosine, which is a squared distance here */
    unsigned degree;
    double gamma, coef0;
} exm_frame;

/* The frame that puts the ground set's coordinates between -32 and 32. A custom metric sees them as
 * they are, and never in half precision. */
exm_frame exm_frame_of(const exm_ground *ground, exemplar_type precision);

/* The frame that changes nothing. */
exm_frame exm_exact_frame(const exm_ground *ground);

/* The type of a kernel's arithmetic, and of all that it reads but coordinates. */
static inline exemplar_type exm_sum_type(exemplar_type precision)
{
    return precision == EXEMPLAR_FP64 ? EXEMPLAR_FP64 : EXEMPLAR_FP32;
}

#endif
