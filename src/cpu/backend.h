/* The inside of the CPU back end. */
#ifndef EXM_CPU_BACKEND_H
#define EXM_CPU_BACKEND_H

#include "cpu/kernels.h"
#include "cpu/plan.h"

typedef struct {
    exm_backend base;
    exm_setup setup;
    const exm_isa *isa;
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

exemplar_status exm_cpu_run(exm_backend *backend, exm_job *job);

/* The back end for the metrics that the micro-kernels cannot compute. */
exemplar_status exm_pairwise_open(const exm_setup *setup, exm_backend **backend);

void exm_processor_name(char name[EXM_NAME_BYTES]);

#endif
