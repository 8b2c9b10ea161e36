/* Turns rows into what kernels read: centred, scaled, rounded and column-major. */
#ifndef EXM_LAYOUT_H
#define EXM_LAYOUT_H

#include "core/rounding.h"

#include <stdint.h>

/* Where packed rows go: column c of the i-th row to element c * stride + i. */
typedef struct {
    void *coordinates;
    exemplar_type type; /* the frame's precision or its sum type */
    size_t stride;
    void *norms; /* in the sum type: each rounded row's squared length, or for Manhattan its sum */
} exm_packed;

/* The same place, so many rows further on. */
exm_packed exm_packed_skip(exm_packed packed, size_t rows);

void exm_pack(const exm_frame *frame, const exm_matrix *source, exm_row_list rows, exm_packed to);

/* What a sum needs to know of each ground row beside its coordinates. */
typedef struct {
    const double *caps;    /* finite, in the ground set's units; NULL if no gain is wanted */
    exm_rounding rounding; /* gives a row's slack: the most error of a distance up to its cap */
    uint64_t key;          /* terms with the same key are the same; never 0 */
} exm_terms;

enum { EXM_NORMS, EXM_WEIGHTS, EXM_CAPS, EXM_SLACKS, EXM_PLANES };

/* Writes the weights, caps and slacks of consecutive rows in the frame's sum type, as three arrays
 * `stride` elements apart. */
void exm_pack_terms(const exm_frame *frame, const exm_ground *ground, const exm_terms *terms,
                    exm_row_list rows, unsigned threads, void *planes, size_t stride);

#endif
