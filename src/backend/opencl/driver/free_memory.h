/* How much of a device's memory is free. OpenCL itself has no query for that, so the answer names
 * its source. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_FREE_MEMORY_H
#define EXM_BACKEND_OPENCL_DRIVER_FREE_MEMORY_H

#include "backend/opencl/driver/properties.h"

typedef struct {
    size_t bytes;
    size_t largest_block;
    const char *source; /* as exemplar_device.free_memory_source */
} exm_free_memory;

exm_free_memory exm_cl_free_memory(const exm_cl_device *device);

/* Keeps count of the library's own buffers on a device, for when the driver tells nothing. */
void exm_cl_note_held(const exm_cl_device *device, size_t taken, size_t released);

#endif
