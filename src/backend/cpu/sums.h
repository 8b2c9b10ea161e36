/* The state of the CPU back end, and its operation `sums`. Ground rows lie in column-major panels,
 * and a block of panels is one thread's task. */
#ifndef EXM_BACKEND_CPU_SUMS_H
#define EXM_BACKEND_CPU_SUMS_H

#include "backend/cpu/micro_kernel.h"
#include "backend/cpu/plan.h"

typedef struct {
    exm_backend base;
    exm_setup setup;
    bool may_keep; /* whether it packs the ground set once, if the budget has room */
    const exm_micro_kernel *kernel;
    exm_cpu_plan plan;
    size_t real_bytes;  /* of one number in the kernel's arithmetic */
    size_t padded_rows; /* a whole number of panels */

    char *ground;   /* its panels in the working precision, or NULL if they are not kept */
    char *blocks;   /* a block of panels for each thread, unless `ground` can be read as it is */
    char *planes;   /* EXM_PLANES arrays of padded_rows, and one more for exm_tile.nearest */
    uint64_t terms; /* the key of what the planes hold */
} exm_cpu;

/* Packs the panels of one block of ground rows as the given type, and their norms. */
void exm_cpu_pack_block(const exm_cpu *cpu, size_t block, exemplar_type type, char *panels);

exemplar_status exm_cpu_sums(exm_cpu *cpu, exm_job *job);

#endif
