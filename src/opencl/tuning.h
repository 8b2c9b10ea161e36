/* Chooses the tile shape for a device, and whether to use half arithmetic. */
#ifndef EXM_OPENCL_TUNING_H
#define EXM_OPENCL_TUNING_H

#include "opencl/backend.h"

exemplar_status exm_tune(exm_context *context, const exm_setup *setup, exm_tuning *tuning);

#endif
