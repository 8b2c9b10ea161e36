/* Finding OpenCL devices, and what each can do. */
#ifndef EXM_OPENCL_DEVICE_H
#define EXM_OPENCL_DEVICE_H

#include "opencl/opencl.h"
#include "opencl/plan.h"
#include "opencl/status.h"

enum { EXM_VENDOR_NVIDIA = 0x10de };

typedef struct {
    cl_platform_id platform;
    cl_device_id id;
    size_t number; /* the N of "opencl:N" */
    char name[EXM_NAME_BYTES], driver[EXM_NAME_BYTES];
    cl_uint vendor, clock_mhz, float_lanes;
    bool is_gpu, is_cpu, shares_host_memory;
    unsigned version; /* of OpenCL C, as 10 * major + minor */
    bool has_fp64;
    bool has_sound_halves; /* its half arithmetic rounds to nearest, and keeps subnormals */
    bool has_pci_address, has_nvidia_queries, has_amd_queries;
    size_t memory;
    exm_limits limits;
} exm_cl_device;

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
