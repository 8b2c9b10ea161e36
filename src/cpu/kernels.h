/* The micro-kernels, of which each instruction set has its own copy. */
#ifndef EXM_CPU_KERNELS_H
#define EXM_CPU_KERNELS_H

#include "core/backend.h"
#include "cpu/recall.h"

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

    const exm_frame *frame;
    bool direct;
    double drift;    /* exm_rounding.of_distance */
    void *distances; /* out, in place of `sums` if not NULL: the first `rows` for each set */
    size_t rows, distance_stride;
} exm_tile;

enum { EXM_CAP_SETS = 4 };

/* One member's distances against several sets of caps. The arrays need no alignment. */
typedef struct {
    size_t rows;
    const void *distances, *weights, *caps[EXM_CAP_SETS];
    double gains[EXM_CAP_SETS]; /* out: each sum of weight * max(0, cap - distance) */
} exm_gain_task;

typedef struct {
    size_t panel_rows, panel_members;
    void (*run)(const exm_tile *tile);
    void (*gains)(exm_gain_task *task);
} exm_micro_kernel;

/* The squared Euclidean or the Manhattan distances from dense rows, not FP16, to one vector. */
typedef void exm_exact_kernel(const void *rows, exemplar_type type, size_t count, size_t columns,
                              const double *other, bool manhattan, double *distances);

/* Converts whole panels. */
typedef void exm_widen_kernel(const uint16_t *halves, size_t count, float *floats);

typedef struct {
    void (*read)(const void *from, exemplar_type type, ptrdiff_t stride, size_t count, double *out);
    /* Raises *extent to each |x * factor - reference|, and tells whether all x are finite. */
    bool (*scan)(const double *strip, size_t count, double factor, const double *reference,
                 double *extent);
    void (*pack)(const exm_frame *frame, const exm_matrix *source, exm_row_list rows,
                 exm_packed to);
} exm_strip_kernels;

typedef struct {
    const char *name;
    bool (*runs_here)(void);
    const exm_micro_kernel *fp32, *fp64;
    exm_exact_kernel *exact;
    exm_widen_kernel *widen;
    const exm_code_kernels *codes;
    exm_descent_kernel *descend;
    const exm_strip_kernels *strips;
} exm_isa;

/* All that this build holds, the widest first. It ends with an entry that has no name. */
extern const exm_isa exm_isas[];

const exm_isa *exm_widest_isa(void);

/* The one that EXEMPLAR_ISA names, else the widest. */
exemplar_status exm_choose_isa(const exm_isa **isa);

#define EXM_PASTE(a, b) a##b
#define EXM_FOR_ISA(name, isa) EXM_PASTE(name, isa)

#define EXM_DECLARE_ISA(isa)                                                                       \
    extern const exm_micro_kernel exm_fp32_##isa, exm_fp64_##isa;                                  \
    exm_exact_kernel exm_exact_##isa;                                                              \
    extern const exm_code_kernels exm_codes_##isa;                                                 \
    exm_descent_kernel exm_descend_##isa;                                                          \
    extern const exm_strip_kernels exm_strips_##isa;                                               \
    exm_widen_kernel exm_widen_##isa

EXM_DECLARE_ISA(avx512);
EXM_DECLARE_ISA(avx2);
EXM_DECLARE_ISA(baseline);

#endif
