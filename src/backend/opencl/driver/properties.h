/* What the library knows of one OpenCL device. device.c fills it in once, and everything else only
 * reads it. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_PROPERTIES_H
#define EXM_BACKEND_OPENCL_DRIVER_PROPERTIES_H

#include "backend/opencl/driver/opencl.h"
#include "backend/opencl/driver/status.h"
#include "backend/opencl/plan/plan.h"

typedef struct {
    cl_platform_id platform;
    cl_device_id id;
    size_t number; /* the N of "opencl:N" */
    char name[EXM_NAME_BYTES], driver[EXM_NAME_BYTES];
    cl_uint vendor, clock_mhz, float_lanes;
    bool is_gpu, is_cpu, shares_host_memory;
    unsigned version; /* of OpenCL C, as 10 * major + minor */
    bool has_fp64, has_byte_products;
    bool has_sound_halves; /* its half arithmetic rounds to nearest, and keeps subnormals */
    bool has_pci_address, has_nvidia_queries, has_amd_queries;
    size_t memory;
    exm_limits limits;
} exm_cl_device;

#endif
