/* Finds an OpenCL device that works for a problem. A named device is the only one that is tried.
 * For "auto", each GPU is tried from the best down, and a note says why one was passed over. */
#include "backend/opencl/backend.h"
#include "backend/opencl/driver/free_memory.h"
#include "backend/opencl/driver/nvidia.h"
#include "backend/opencl/probes/tuning.h"
#include "base/sizes.h"

#include <stdio.h>
#include <string.h>

enum { CLBLAST_GROUP = 64 };

static exemplar_status check_device(const exm_cl_device *device, exemplar_type precision)
{
    EXM_TRY(exm_cl_check_version(device));
    if (precision == EXEMPLAR_FP64 && !device->has_fp64)
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "%s has no double precision (use fp32, or the device \"cpu\")",
                        device->name);
    if (device->limits.group_size < CLBLAST_GROUP)
        return EXM_FAIL(
            EXEMPLAR_ERROR_UNSUPPORTED,
            "%s runs groups of %zu work-items, but CLBlast needs %d (use another device)",
            device->name, device->limits.group_size, CLBLAST_GROUP);
    return EXEMPLAR_OK;
}

/* A GPU that other programs have filled could still work in small slices, but slowly. */
static exemplar_status check_room(const exm_cl_device *device, const exm_setup *setup)
{
    const size_t free_bytes = exm_cl_free_memory(device).bytes;
    const size_t ample = plus(times(2, exm_ground_bytes(setup->ground)), 128 * EXM_MIB);
    if (free_bytes >= min_size(device->memory / 16, ample))
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_MEMORY, "%s is full, with only %s free", device->name,
                    exm_bytes((double)free_bytes).text);
}

static exemplar_status open_device(const exm_cl_device *device, const exm_setup *setup,
                                   exm_backend **backend)
{
    EXM_TRY(check_device(device, setup->scaling.precision));
    exm_context *context;
    EXM_TRY(exm_context_acquire(device, &context));
    exm_tuning tuning;
    exemplar_status status = exm_tune(context, setup, &tuning);
    if (status == EXEMPLAR_OK)
        status = exm_cl_open_tuned(context, tuning, setup, backend);
    if (status == EXEMPLAR_ERROR_DEVICE)
        exm_context_retire(context);
    exm_context_release(context);
    return status;
}

static void add_reason(char reasons[EXM_MESSAGE_BYTES], const char *subject, const char *reason)
{
    const size_t length = strlen(reasons);
    snprintf(reasons + length, EXM_MESSAGE_BYTES - length, "%s%s%.900s", length ? "; and " : "",
             subject, reason);
}

exemplar_status exm_opencl_open(exm_device_request request, const exm_setup *setup,
                                exm_backend **backend, char reasons[EXM_MESSAGE_BYTES])
{
    exm_cl_devices found;
    exemplar_status status = exm_cl_find(request, &found);
    if (status != EXEMPLAR_OK) {
        add_reason(reasons, "", exemplar_error());
        return status;
    }
    const char *missing = found.has_nvidia || request.kind == EXM_NUMBERED_OPENCL
                              ? NULL
                              : exm_nvidia_without_opencl();
    if (missing)
        add_reason(reasons, "", missing);
    for (size_t i = 0; i < found.count; i++) {
        const exm_cl_device *device = &found.devices[i];
        const bool has_next = request.is_auto && i + 1 < found.count;
        status = has_next && device[1].is_gpu ? check_room(device, setup) : EXEMPLAR_OK;
        if (status == EXEMPLAR_OK)
            status = open_device(device, setup, backend);
        if (status == EXEMPLAR_OK || status == EXEMPLAR_ERROR_ARGUMENT || !request.is_auto)
            return status;
        char subject[2 * EXM_ID_BYTES];
        snprintf(subject, sizeof subject, "opencl:%zu cannot be used: ", device->number);
        add_reason(reasons, subject, exemplar_error());
    }
    return status;
}
