/* Chooses the tile shape for a device, and whether to use half arithmetic. A metric that cannot be
 * tiled gets the pairwise kernel. */
#ifndef EXM_BACKEND_OPENCL_PROBES_TUNING_H
#define EXM_BACKEND_OPENCL_PROBES_TUNING_H

#include "backend/opencl/driver/context.h"

exemplar_status exm_tune(exm_context *context, const exm_setup *setup, exm_tuning *tuning);

#endif
