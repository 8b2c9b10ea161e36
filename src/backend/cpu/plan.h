/* How the CPU back end divides its work and its memory. It is a pure function of plain numbers, so
 * a test can give it any machine. */
#ifndef EXM_BACKEND_CPU_PLAN_H
#define EXM_BACKEND_CPU_PLAN_H

#include "exemplar.h"

#include <stdbool.h>

typedef struct {
    size_t rows, columns;
    exemplar_type precision;
    size_t panel_rows, panel_members;
    unsigned threads;
    size_t budget;
    size_t held;   /* what the problem holds whatever the budget: the input, and a little a row */
    bool may_keep; /* whether the ground set may stay packed */
} exm_cpu_needs;

typedef struct {
    bool keep_ground; /* else each block is packed again for each chunk */
    unsigned threads;
    size_t block_rows;    /* one task's ground rows, which stay in its second-level cache */
    size_t launch_blocks; /* the tasks between two progress reports */
    size_t chunk_members; /* how many are packed at a time */
    size_t lasting_bytes; /* of the packed rows and the blocks */
    size_t chunk_bytes;   /* what a call takes while it runs */
} exm_cpu_plan;

/* The least budget that works: one panel of ground rows and one of members. */
size_t exm_cpu_least_budget(const exm_cpu_needs *needs);

/* Plans for the least budget if it is given less. */
exm_cpu_plan exm_plan_cpu(const exm_cpu_needs *needs);

#endif
