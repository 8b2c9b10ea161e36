/* Runs a variant for lists on made-up rows. It works if it builds, launches, and gives the host's
 * lists to the bit. */
#ifndef EXM_BACKEND_OPENCL_PROBES_LISTS_H
#define EXM_BACKEND_OPENCL_PROBES_LISTS_H

#include "backend/opencl/state/state.h"

/* The variant is not that of a custom metric. */
exemplar_status exm_probe_lists(const exm_opencl *asker, const exm_variant *variant, bool *works);

/* Gives the device's seconds for a fixed search of coded rows, or infinity if it is refused. */
exemplar_status exm_time_lists(const exm_opencl *asker, const exm_variant *variant,
                               double *seconds);

#endif
