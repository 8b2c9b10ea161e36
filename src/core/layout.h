/* Turns rows into what kernels read: centred, scaled, rounded and column-major. */
#ifndef EXM_LAYOUT_H
#define EXM_LAYOUT_H

#include "core/ground.h"
#include "core/rounding.h"

#include <stdint.h>

/* A kernel sees the coordinate x of column c as (x - centre[c]) * scale, in `precision`. */
typedef struct {
    exemplar_type precision;
    const double *centre; /* NULL: the origin */
    double scale;         /* a power of two */
} exm_frame;

/* The frame that puts the ground set's coordinates between -32 and 32. */
exm_frame exm_frame_of(const exm_ground *ground, exemplar_type precision);

/* The type of a kernel's arithmetic, and of all that it reads but coordinates. */
static inline exemplar_type exm_sum_type(exemplar_type precision)
{
    return precision == EXEMPLAR_FP64 ? EXEMPLAR_FP64 : EXEMPLAR_FP32;
}

static inline void exm_store_real(void *array, exemplar_type type, size_t index, double x)
{
    if (type == EXEMPLAR_FP64)
        ((double *)array)[index] = x;
    else
        ((float *)array)[index] = (float)x;
}

static inline double exm_load_real(const void *array, exemplar_type type, size_t index)
{
    return type == EXEMPLAR_FP64 ? ((const double *)array)[index] : ((const float *)array)[index];
}

/* Where packed rows go: column c of the i-th row to element c * stride + i. */
typedef struct {
    void *coordinates;
    exemplar_type type; /* the frame's precision or its sum type */
    size_t stride;
    void *norms; /* the squared length of each rounded row, in the sum type */
} exm_packed;

/* The same place, so many rows further on. */
exm_packed exm_packed_skip(exm_packed packed, size_t rows);

void exm_pack(const exm_frame *frame, const exm_matrix *source, exm_row_list rows, exm_packed to);

/* What a sum needs to know of each ground row beside its coordinates. */
typedef struct {
    const double *caps;    /* finite, in the ground set's units; NULL: all 0 */
    exm_rounding rounding; /* gives a row's slack: the error of a distance as large as its cap */
    uint64_t key;          /* terms with the same key are the same; never 0 */
} exm_terms;

enum { EXM_NORMS, EXM_WEIGHTS, EXM_CAPS, EXM_SLACKS, EXM_PLANES };

/* Writes the weights, caps and slacks of consecutive rows in the frame's sum type, as three arrays
 * `stride` elements apart. */
void exm_pack_terms(const exm_frame *frame, const exm_ground *ground, const exm_terms *terms,
                    exm_row_list rows, unsigned threads, void *planes, size_t stride);

#endif
