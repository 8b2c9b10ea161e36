/* Chooses a tuning: from EXEMPLAR_TILE, from the table of shapes, or by a probe. The choice is
 * stored in the device's context, so a probe runs once for each precision. */
#include "backend/opencl/tuning.h"

#include "backend/opencl/probe.h"

#include <stdlib.h>

/* Half arithmetic costs accuracy, so it must win by more than the timing's noise. */
#define HALF_ADVANTAGE 1.15

static exemplar_status fastest_shape(exm_probe *probe, exemplar_type precision, exm_tuning *tuning)
{
    exemplar_status trouble = EXEMPLAR_OK;
    double best = 0;
    for (const exm_shape *shape = exm_shapes; shape->name; shape++) {
        if (shape->kind != EXM_TILED_GPU || exm_shape_from(shape, precision) != shape)
            continue;
        double speed;
        const exemplar_status status = exm_probe_speed(probe, (exm_tuning){shape, false}, &speed);
        if (status != EXEMPLAR_OK) {
            trouble = status;
        } else if (speed > best) {
            best = speed;
            tuning->shape = shape;
        }
    }
    return tuning->shape ? EXEMPLAR_OK : trouble;
}

static bool half_wins(exm_probe *probe, const exm_shape *shape)
{
    double with, without;
    return exm_probe_speed(probe, (exm_tuning){shape, true}, &with) == EXEMPLAR_OK &&
           exm_probe_speed(probe, (exm_tuning){shape, false}, &without) == EXEMPLAR_OK &&
           with > HALF_ADVANTAGE * without;
}

static exemplar_status choose(exm_context *context, const exm_setup *setup, exm_tuning *tuning)
{
    const exm_cl_device *device = &context->device;
    const exemplar_type precision = setup->scaling.precision;
    const exm_shape *known =
        device->is_cpu ? exm_shape_for_cpu(device->float_lanes) : exm_shape_for_gpu(device->vendor);
    const bool try_half = precision == EXEMPLAR_FP16 && !device->is_cpu && device->has_sound_halves;
    exm_tuning chosen = {.shape = known ? exm_shape_from(known, precision) : NULL};
    exemplar_status status = EXEMPLAR_OK;
    if (!known || try_half) {
        exm_probe *probe = NULL;
        status = exm_probe_new(context, setup, &probe);
        if (status == EXEMPLAR_OK && !known)
            status = fastest_shape(probe, precision, &chosen);
        chosen.half_arithmetic =
            status == EXEMPLAR_OK && try_half && half_wins(probe, chosen.shape);
        exm_probe_free(probe);
    }
    if (status == EXEMPLAR_OK)
        *tuning = chosen;
    return status;
}

exemplar_status exm_tune(exm_context *context, const exm_setup *setup, exm_tuning *tuning)
{
    const exemplar_type precision = setup->scaling.precision;
    const char *name = getenv("EXEMPLAR_TILE");
    const bool tiled = exm_is_tiled(setup->scaling.traits);
    if (!tiled || setup->kernel == EXEMPLAR_KERNEL_CELL) {
        *tuning = (exm_tuning){tiled ? &exm_cell_shape : &exm_pairwise_shape, false};
        return EXEMPLAR_OK;
    }
    if (name && *name) {
        const exm_shape *shape = exm_shape_named(name);
        if (!shape)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "EXEMPLAR_TILE is \"%.100s\", which is no tile shape (unset it, or use "
                            "one such as gpu-4x4 or cpu-256)",
                            name);
        *tuning = (exm_tuning){exm_shape_from(shape, precision), false};
        return EXEMPLAR_OK;
    }
    pthread_mutex_lock(&context->tunings_lock);
    exm_tuning *retained = &context->tunings[precision];
    const exemplar_status status = retained->shape ? EXEMPLAR_OK : choose(context, setup, retained);
    *tuning = *retained;
    pthread_mutex_unlock(&context->tunings_lock);
    return status;
}
