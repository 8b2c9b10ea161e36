/* The OpenCL interface that the library uses, and its error codes in the library's terms. Every
 * file takes the OpenCL headers from here, so all see one version of them. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_STATUS_H
#define EXM_BACKEND_OPENCL_DRIVER_STATUS_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include "base/error.h"

/* Sets the message for a failed call. `doing` completes "while ...". */
void exm_cl_explain(cl_int code, const char *doing);

/* The code that this thread has explained since it last asked, or CL_SUCCESS. */
cl_int exm_cl_take_failure(void);

/* The codes that a smaller request may cure. Drivers allocate lazily, so any call can give one. */
static inline int exm_cl_is_shortage(cl_int code)
{
    return code == CL_MEM_OBJECT_ALLOCATION_FAILURE || code == CL_OUT_OF_RESOURCES ||
           code == CL_OUT_OF_HOST_MEMORY || code == CL_INVALID_BUFFER_SIZE;
}

static inline exemplar_status exm_cl(cl_int code, const char *doing)
{
    if (code == CL_SUCCESS)
        return EXEMPLAR_OK;
    exm_cl_explain(code, doing);
    return exm_cl_is_shortage(code) ? EXEMPLAR_ERROR_MEMORY : EXEMPLAR_ERROR_DEVICE;
}

#endif
