/* Opens the OpenCL back end on a device whose tuning is already chosen. */
#ifndef EXM_BACKEND_OPENCL_BACKEND_H
#define EXM_BACKEND_OPENCL_BACKEND_H

#include "backend/opencl/driver/context.h"

/* Opens a back end with the largest tile, from that of the tuning on, that the device can run. */
exemplar_status exm_cl_open_tuned(exm_context *context, exm_tuning tuning, const exm_setup *setup,
                                  exm_backend **backend);

#endif
