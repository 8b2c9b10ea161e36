/* The OpenCL back end, as the core sees it. */
#ifndef EXM_OPENCL_H
#define EXM_OPENCL_H

#include "core/devices.h"

enum { EXM_MOST_OPENCL_DEVICES = 64 };

/* Where the request is for the best GPU and there is none, this succeeds and leaves *backend. */
exemplar_status exm_opencl_open(exm_device_request request, const exm_setup *setup,
                                exm_backend **backend);

/* Fails, with advice, if there is no device. */
exemplar_status exm_opencl_describe(exm_device_entry entries[EXM_MOST_OPENCL_DEVICES],
                                    size_t *count);

#endif
