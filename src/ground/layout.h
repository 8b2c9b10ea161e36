/* Turns rows into what kernels read: centred, scaled, rounded and column-major. Both back ends
 * build their buffers with these calls. */
#ifndef EXM_GROUND_LAYOUT_H
#define EXM_GROUND_LAYOUT_H

#include "data/pair.h"
#include "ground/error_bound.h"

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

/* Writes one row's coordinates, one after another, in the scaling's precision. That is not FP16. */
void exm_pack_row(const exm_scaling *scaling, const exm_matrix *source, size_t row, void *to);

/* What a sum needs to know of each ground row beside its coordinates. */
typedef struct {
    const double *caps;          /* finite, in the ground set's units; NULL if no gain is wanted */
    exm_error_bound error_bound; /* gives the most error of a distance up to a row's cap */
    uint64_t key;                /* terms with the same key are the same; never 0 */
    uint64_t earlier_key;        /* those of that key differ in the `changed` rows alone; 0: none */
    exm_row_list changed;
    const exm_pair *pairs; /* for a scan; the caps are then no less than their second distances */
} exm_terms;

/* Whether one who holds the terms of that key need pack only the changed rows, and gains by it. */
static inline bool exm_terms_follow(const exm_terms *terms, uint64_t key, size_t rows)
{
    return key > 0 && key == terms->earlier_key && terms->changed.count <= rows / 4;
}

enum { EXM_NORMS, EXM_WEIGHTS, EXM_CAPS, EXM_DISTANCE_ERRORS, EXM_PLANES };

static inline size_t exm_term_planes(const exm_terms *terms)
{
    return EXM_PLANES - EXM_WEIGHTS + (terms->pairs != NULL);
}

/* Writes the weights, caps and distance errors of the rows in the scaling's sum type, as three
 * arrays `stride` elements apart. With pairs, the cap is the first distance raised by the error,
 * the error's place takes the way from there to the second, and a fourth array has the number of
 * the first member in the leading 32 bits of each element. */
void exm_pack_terms(const exm_scaling *scaling, const exm_ground *ground, const exm_terms *terms,
                    exm_row_list rows, unsigned threads, void *planes, size_t stride);

#endif
