/* The micro-kernels for coded rows. They multiply four bytes at a time with VNNI, with AVX2, with
 * Arm's dot product or in plain C, and all give the same distances to the bit. */
#ifndef EXM_BACKEND_CPU_BYTE_KERNEL_H
#define EXM_BACKEND_CPU_BYTE_KERNEL_H

#include "data/matrix.h"

enum { EXM_MOST_BYTE_QUERIES = 8 };

/* A few queries against some panels of members. Within a panel, the members' codes alternate in
 * groups of four columns. Each array starts on a whole vector. */
typedef struct {
    const uint8_t *members;
    const float *steps, *squares; /* of the members */
    size_t panels, groups;        /* of four columns */
    const exm_coded_row *queries[EXM_MOST_BYTE_QUERIES];
    float *distances; /* out: for each query, those to all the members */
} exm_byte_tile;

typedef struct {
    size_t panel_members, tile_queries;
    int offset; /* it is added to the codes in a panel, and to those of `raised` below */
    void (*measure)(const exm_byte_tile *tile);
    /* As that of exm_micro_kernel, but it also lists the places whose distances are below their own
     * `limits`. */
    size_t (*find_below)(const float *distances, size_t count, float limit, size_t wanted,
                         const float *limits, uint32_t *places);
    /* Writes a query's distances to some rows of the matrix. `raised` has its codes, and then
     * EXM_CODE_OVERRUN zeros. */
    void (*measure_pairs)(const exm_coded_row *query, const uint8_t *raised,
                          const exm_matrix *matrix, const uint32_t *rows, size_t count,
                          float *distances);
} exm_byte_kernel;

/* Each copy gives NULL if the processor lacks its byte products. */
typedef const exm_byte_kernel *exm_byte_kernel_maker(void);
EXM_PER_ISA(exm_byte_kernel_maker, exm_byte_kernel_of)

static inline exemplar_status exm_choose_byte_kernel(const exm_byte_kernel **kernel)
{
    const exm_isa *isa;
    EXM_TRY(exm_choose_isa(&isa));
    while (!(*kernel = exm_byte_kernel_of(isa)()))
        isa++;
    return EXEMPLAR_OK;
}

#endif
