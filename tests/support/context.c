/* Reaches the state that the library keeps for an OpenCL device. */
#include "context.h"

#include "backend/opencl/driver/context.h"

#include <stdlib.h>

static exm_context *best_context(void)
{
    exm_cl_devices found;
    exm_context *context;
    if (exm_cl_find((exm_device_request){.kind = EXM_BEST_OPENCL}, &found) != EXEMPLAR_OK ||
        exm_context_acquire(found.devices, &context) != EXEMPLAR_OK)
        abort();
    return context;
}

void forget_opencl(void)
{
    exm_context *context = best_context();
    exm_context_retire(context);
    exm_context_release(context);
}

void force_half_arithmetic(bool force)
{
    exm_context *context = best_context();
    for (int needs_room = 0; needs_room < 2; needs_room++) {
        const exm_shape *shape =
            exm_shape_from(exm_shape_named("gpu-8x8"), EXEMPLAR_FP16, needs_room);
        context->tunings[EXEMPLAR_FP16][needs_room] = (exm_tuning){force ? shape : NULL, force};
    }
    exm_context_release(context);
}
