/* Chooses a tuning: from EXEMPLAR_TILE, from the table of shapes, or by a probe. The choice is
 * stored in the device's context, so a probe runs once for each precision. */
#include "backend/opencl/probes/tuning.h"

#include "backend/opencl/probes/tile.h"
#include "backend/opencl/state/state.h"

#include <stdlib.h>

/* Half arithmetic costs accuracy, so it must win by more than the timing's noise. */
#define HALF_ADVANTAGE 1.15

static const exm_shape *suitable_from(const exm_shape *shape, const exm_setup *setup)
{
    return exm_shape_from(shape, setup->scaling.precision, exm_tile_needs_room(setup));
}

static exemplar_status fastest_shape(exm_probe *probe, const exm_setup *setup,
                                     const exm_shape *largest, exm_tuning *tuning)
{
    exemplar_status trouble = EXEMPLAR_OK;
    double best = 0;
    tuning->shape = NULL;
    for (const exm_shape *shape = largest; shape; shape = suitable_from(shape + 1, setup)) {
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
    const exm_gpu_shapes shapes =
        device->is_cpu ? (exm_gpu_shapes){exm_shape_for_cpu(device->float_lanes), true}
                       : exm_shapes_for_gpu(device->vendor, precision);
    const bool known = shapes.is_best;
    const bool try_half = precision == EXEMPLAR_FP16 && !device->is_cpu && device->has_sound_halves;
    exm_tuning chosen = {.shape = suitable_from(shapes.largest, setup)};
    exemplar_status status = EXEMPLAR_OK;
    if (!known || try_half) {
        exm_probe *probe = NULL;
        status = exm_probe_new(context, setup, &probe);
        if (status == EXEMPLAR_OK && !known)
            status = fastest_shape(probe, setup, chosen.shape, &chosen);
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
    const exm_cl_device *device = &context->device;
    const char *name = getenv("EXEMPLAR_TILE");
    const exm_shape *named = name ? exm_shape_named(name) : NULL;
    const bool tiled = exm_is_tiled(setup->scaling.traits);
    if (!tiled || setup->kernel == EXEMPLAR_KERNEL_CELL) {
        const exm_shape *tile =
            named || !device->is_cpu ? named : exm_shape_for_cpu(device->float_lanes);
        *tuning = (exm_tuning){tiled ? &exm_cell_shape : &exm_pairwise_shape, false,
                               tile ? exm_list_shape_for(tile) : NULL};
        return EXEMPLAR_OK;
    }
    if (name && *name) {
        if (!named)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "EXEMPLAR_TILE is \"%.100s\", which is no tile shape (unset it, or use "
                            "one such as gpu-4x4 or cpu-256)",
                            name);
        *tuning = (exm_tuning){suitable_from(named, setup), false};
        return EXEMPLAR_OK;
    }
    pthread_mutex_lock(&context->tunings_lock);
    exm_tuning *retained = &context->tunings[setup->scaling.precision][exm_tile_needs_room(setup)];
    const exemplar_status status = retained->shape ? EXEMPLAR_OK : choose(context, setup, retained);
    *tuning = *retained;
    pthread_mutex_unlock(&context->tunings_lock);
    return status;
}
