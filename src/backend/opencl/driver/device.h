/* Finds the OpenCL devices that suit a request. It also tells when OpenCL cannot be used at all, as
 * after a fork. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_DEVICE_H
#define EXM_BACKEND_OPENCL_DRIVER_DEVICE_H

#include "backend/opencl/driver/properties.h"

/* Whether OpenCL was started by a process from which this one was forked. Drivers hang in such a
 * child, so it must not make a single call. */
bool exm_cl_forked(void);

/* Fails, with advice, if it was. */
exemplar_status exm_cl_refuse_fork(void);

/* Fails, with advice, if its OpenCL C is too old for the kernels. */
exemplar_status exm_cl_check_version(const exm_cl_device *device);

typedef struct {
    exm_cl_device devices[EXM_MOST_OPENCL_DEVICES];
    size_t count;
    bool has_nvidia; /* whether a driver lists an NVIDIA device, be it among these or not */
} exm_cl_devices;

/* Lists the devices that suit the request, the best first. Only a request for the best GPU can
 * succeed with none. */
exemplar_status exm_cl_find(exm_device_request request, exm_cl_devices *found);

#endif
