/* What the CPU back end's loops hand to a micro-kernel, and get back. Each precision and
 * instruction set has its own copy of the kernels, with its own panel sizes. */
#ifndef EXM_BACKEND_CPU_MICRO_KERNEL_H
#define EXM_BACKEND_CPU_MICRO_KERNEL_H

#include "backend/table/backend.h"

enum { EXM_MOST_PANEL_MEMBERS = 8 };

/* A block of ground rows against one panel of members. A panel is a few rows, column-major. Numbers
 * are floats or doubles, as the kernel is, and each array starts on a whole vector. */
typedef struct {
    const void *ground; /* `panels` panels, one after the other */
    size_t panels, columns;
    const void *planes; /* EXM_PLANES arrays with a number for each row, `stride` apart */
    size_t stride;
    void *nearest; /* for each row, the least so far of the set that is under way */
    const void *members, *member_norms;
    unsigned closing; /* bit b is set if member b is the last of its set */
    exm_sums *sums;   /* out: one for each of those sets */

    const exm_scaling *scaling;
    bool direct;
    double relative_error; /* exm_error_bound.of_distance */
    void *distances;       /* out, in place of `sums` if not NULL: the first `rows` for each set */
    size_t rows, distance_stride;
} exm_tile;

enum { EXM_CAP_SETS = 4 };

/* One member's distances against several sets of caps. The arrays need no alignment. */
typedef struct {
    size_t rows;
    const void *distances, *weights, *caps[EXM_CAP_SETS];
    double gains[EXM_CAP_SETS]; /* out: each sum of weight * max(0, cap - distance) */
} exm_gain_task;

/* Some queries against the members of one set. Here the members fill the wide panels, and the
 * queries the narrow ones. */
typedef struct {
    const float *members, *member_norms, *queries, *query_norms;
    size_t member_panels, query_panels, columns;
    exm_term term;
    bool by_products; /* for squares, in place of direct differences */
    float *distances; /* out: for each query, those to all the members */
} exm_list_tile;

typedef struct {
    size_t panel_rows, panel_members;
    void (*run)(const exm_tile *tile);
    void (*gains)(exm_gain_task *task);
    void (*widen)(const uint16_t *halves, size_t count,
                  float *floats);               /* whole panels; FP32 only */
    void (*measure)(const exm_list_tile *tile); /* FP32 only, as is the next */
    /* Lists the places whose distances are below the limit, and returns their count. With no limit,
     * it may leave out any but the `wanted` least. Both arrays have room up to a whole panel. */
    size_t (*find_below)(const float *distances, size_t count, float limit, size_t wanted,
                         uint32_t *places);
} exm_micro_kernel;

EXM_PER_ISA(const exm_micro_kernel, exm_fp32_kernel)
EXM_PER_ISA(const exm_micro_kernel, exm_fp64_kernel)

#endif
