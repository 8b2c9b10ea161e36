/* Opens the OpenCL back end on a device whose tuning is already chosen. Both the probe and the
 * search for a device start here. */
#ifndef EXM_BACKEND_OPENCL_BACKEND_H
#define EXM_BACKEND_OPENCL_BACKEND_H

#include "backend/opencl/driver/context.h"

/* Opens a back end with the given tuning or, unless it `keeps_shape`, with the largest tile from
 * there on that the device can run. */
exemplar_status exm_cl_open_tuned(exm_context *context, exm_tuning tuning, bool keeps_shape,
                                  const exm_setup *setup, exm_backend **backend);

#endif
