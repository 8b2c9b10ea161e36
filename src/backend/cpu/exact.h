/* The exact operations of the table, which the CPU and the OpenCL back ends share. Their distances
 * are those of data/measure.h or, for a metric that is OpenCL source, the device's own in its
 * widest precision. */
#ifndef EXM_CPU_EXACT_H
#define EXM_CPU_EXACT_H

#include "backend/cpu/lists.h"

exm_exact_operation exm_host_distances, exm_host_gains, exm_host_lower, exm_host_nearest,
    exm_host_swap_sums;

/* The table of a back end that has sums of its own, and leaves the rest to the host. */
#define EXM_WITH_HOST_OPERATIONS(sums, close)                                                      \
    {                                                                                              \
        sums, exm_host_lists,                                                                      \
            {exm_host_distances, exm_host_gains, exm_host_lower, exm_host_nearest,                 \
             exm_host_swap_sums},                                                                  \
            close                                                                                  \
    }

#endif
