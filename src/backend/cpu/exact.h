/* The exact operations of the table, which the CPU and the OpenCL back ends share. Their distances
 * are those of ground/measure.h or, for a metric that is OpenCL source, the device's own in its
 * widest precision. */
#ifndef EXM_BACKEND_CPU_EXACT_H
#define EXM_BACKEND_CPU_EXACT_H

#include "backend/cpu/lists.h"

exm_exact_operation exm_host_distances, exm_host_gains, exm_host_lower, exm_host_nearest,
    exm_host_swap_sums;

/* They go into a back end's table in this order. */
#define EXM_HOST_EXACT                                                                             \
    {                                                                                              \
        exm_host_distances, exm_host_gains, exm_host_lower, exm_host_nearest, exm_host_swap_sums   \
    }

#endif
