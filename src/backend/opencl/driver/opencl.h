/* The OpenCL back end, as the rest of the library sees it. No OpenCL type appears here, so absent.c
 * can stand in for all of it. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_OPENCL_H
#define EXM_BACKEND_OPENCL_DRIVER_OPENCL_H

#include "backend/table/backend.h"

enum { EXM_MOST_OPENCL_DEVICES = 64 };

/* Where the request is for the best GPU and there is none, this succeeds and leaves *backend. To
 * the text in `reasons` it adds why each better device was passed over. */
exemplar_status exm_opencl_open(exm_device_request request, const exm_setup *setup,
                                exm_backend **backend, char reasons[EXM_MESSAGE_BYTES]);

/* Fails, with advice, if a device is missing or cannot be used. It lists the others all the same.
 */
exemplar_status exm_opencl_describe(exm_device_entry entries[EXM_MOST_OPENCL_DEVICES],
                                    size_t *count);

#endif
