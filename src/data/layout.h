/* Turns rows into what kernels read: centred, scaled, rounded and column-major. Both back ends
 * build their buffers with these calls. */
#ifndef EXM_DATA_LAYOUT_H
#define EXM_DATA_LAYOUT_H

#include "data/error_bound.h"

/* Where packed rows go: column c of the i-th row to element c * stride + i. */
typedef struct {
    void *coordinates;
    exemplar_type type; /* the scaling's precision or its sum type */
    size_t stride;
    void *norms; /* in the sum type: each rounded row's squared length, or for Manhattan its sum */
} exm_packed;

/* The same place, so many rows further on. */
exm_packed exm_packed_skip(exm_packed packed, size_t rows);

typedef void exm_pack_kernel(const exm_scaling *scaling, const exm_matrix *source,
                             exm_row_list rows, exm_packed to);
EXM_PER_ISA(exm_pack_kernel, exm_packer)

/* What a sum needs to know of each ground row beside its coordinates. */
typedef struct {
    const double *caps;          /* finite, in the ground set's units; NULL if no gain is wanted */
    exm_error_bound error_bound; /* gives the most error of a distance up to a row's cap */
    uint64_t key;                /* terms with the same key are the same; never 0 */
} exm_terms;

enum { EXM_NORMS, EXM_WEIGHTS, EXM_CAPS, EXM_DISTANCE_ERRORS, EXM_PLANES };

/* Writes the weights, caps and distance errors of consecutive rows in the scaling's sum type, as
 * three arrays `stride` elements apart. */
void exm_pack_terms(const exm_scaling *scaling, const exm_ground *ground, const exm_terms *terms,
                    exm_row_list rows, unsigned threads, void *planes, size_t stride);

#endif
