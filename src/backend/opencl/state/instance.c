/* Gives a new back end its queues, its budget and the shapes that it starts with. */
#include "backend/opencl/state/instance.h"

#include "backend/opencl/driver/free_memory.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/staging.h"
#include "base/host_memory.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* So many groups keep one compute unit busy, and hide the waits of each. */
enum { GROUPS_PER_UNIT = 4 };

/* Until it is measured: what the slowest device does in a tenth of a second. */
#define FIRST_TILED_LAUNCH 1e9
#define FIRST_CELL_LAUNCH 5e7

/* Such a back end has the last word on a custom metric. */
static bool is_widest_custom(const exm_opencl *opencl)
{
    return exm_is_custom(opencl->setup.scaling.traits) &&
           (opencl->size.precision == EXEMPLAR_FP64 || !opencl->context->device.has_fp64);
}

void exm_adopt_shape(exm_opencl *opencl, const exm_shape *shape)
{
    const size_t units = opencl->context->device.limits.units;
    exm_backend *base = &opencl->base;
    opencl->tuning.shape = shape;
    if (!exm_is_tile(shape)) {
        base->fastest_form = is_widest_custom(opencl) ? EXM_FORM_HOST : EXM_FORM_DIRECT;
        base->batch = 64;
        snprintf(base->kernel, sizeof base->kernel, "%s", shape->name);
        return;
    }
    if (!exm_is(opencl->setup.scaling.traits, EXM_HALF_SAFE))
        opencl->tuning.half_arithmetic = false;
    base->fastest_form = opencl->tuning.half_arithmetic ? EXM_FORM_HALF : EXM_FORM_DOT;
    /* Two tiles of 128 x 128 for each unit. */
    base->batch = 128 * divide_up(2 * units, divide_up(opencl->size.rows, 128));
    snprintf(base->kernel, sizeof base->kernel, "tiled %s%s", shape->name,
             opencl->tuning.half_arithmetic ? " with half arithmetic" : "");
}

void exm_cl_close(exm_backend *backend)
{
    exm_opencl *opencl = (exm_opencl *)backend;
    exm_staging_release(opencl, &opencl->staging);
    exm_staging_release(opencl, &opencl->earlier.staging);
    exm_staging_release(opencl, &opencl->upload_staging);
    free(opencl->constants);
    if (exm_cl_forked()) {
        free(opencl->slices);
        free(opencl->lists.exists);
        for (size_t i = 0; i < EXM_LENGTH(opencl->makers); i++)
            exm_arena_free(&opencl->makers[i].cache.arena);
        return;
    }
    exm_release_buffers(opencl);
    if (opencl->queue)
        clReleaseCommandQueue(opencl->queue);
    if (opencl->uploads) {
        clFinish(opencl->uploads);
        opencl->setup.profile->send_waits++;
        clReleaseCommandQueue(opencl->uploads);
    }
    exm_context_release(opencl->context);
}

static exemplar_status set_budget(exm_opencl *opencl)
{
    const exm_cl_device *device = &opencl->context->device;
    const exm_free_memory free_memory = exm_cl_free_memory(device);
    const size_t least = exm_least_budget(opencl->size);
    size_t limit = opencl->setup.memory_limit;
    if (limit && exm_is_custom(opencl->setup.scaling.traits) && !is_widest_custom(opencl))
        limit = max_size(exm_fp32_share(limit), 1);
    opencl->budget = exm_budget(limit, free_memory.bytes);
    opencl->buffer_limit = min_size(device->limits.buffer_bytes, free_memory.largest_block);
    if (opencl->budget >= least)
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_MEMORY, "rows of %zu columns need %s on %s, but %s is %s (%s)",
                    opencl->size.columns, exm_bytes((double)least).text, device->name,
                    limit == opencl->budget ? "the budget" : "what is free",
                    exm_bytes((double)opencl->budget).text,
                    limit == opencl->budget ? "raise the memory limit"
                                            : "close other programs on the device");
}

/* Mixed rows are measured in double precision, as on the host, and a custom metric in the back
 * end's own. */
static exm_list_maker list_maker(const exm_opencl *opencl, bool is_coded)
{
    const exm_metric *metric = &opencl->setup.ground->metric;
    const exemplar_type precision = exm_is_custom(metric->traits) ? opencl->size.precision
                                    : metric->mixed               ? EXEMPLAR_FP64
                                                                  : EXEMPLAR_FP32;
    const exm_tuning *tuning = &opencl->tuning;
    const exm_variant variant = {
        NULL,
        precision,
        EXM_FORM_DIRECT,
        .metric = metric->kind,
        .custom = metric->source,
        .purpose = EXM_FOR_LISTS,
        .list_shape = tuning->list_shape ? tuning->list_shape : exm_list_shape_for(tuning->shape),
        .is_coded = is_coded};
    return (exm_list_maker){variant, .search_pace = {FIRST_TILED_LAUNCH}, {FIRST_TILED_LAUNCH}};
}

static exemplar_status write_constants(exm_opencl *opencl)
{
    enum { NUMBER_BYTES = 40 };
    const exm_metric *metric = &opencl->setup.ground->metric;
    const bool is_single = opencl->setup.scaling.precision != EXEMPLAR_FP64;
    if (!metric->has_column_weights)
        return EXEMPLAR_OK;
    char *at = opencl->constants = exm_allocate(metric->input_columns + 1, NUMBER_BYTES);
    if (!at)
        return EXEMPLAR_ERROR_MEMORY;
    at += snprintf(at, NUMBER_BYTES, "#define COLUMN_WEIGHTS {");
    /* A whole mantissa needs no decimal mark, which would follow the caller's locale. */
    for (size_t c = 0; c < metric->input_columns; c++) {
        int exponent;
        const double fraction = frexp(metric->mixed[c].weight, &exponent);
        at += snprintf(at, NUMBER_BYTES, "0x%llxp%d%s,",
                       (unsigned long long)ldexp(fraction, DBL_MANT_DIG), exponent - DBL_MANT_DIG,
                       is_single ? "f" : "");
    }
    snprintf(at, sizeof "}\n", "}\n");
    return EXEMPLAR_OK;
}

exemplar_status exm_cl_new(exm_context *context, exm_tuning tuning, const exm_setup *setup,
                           exm_opencl **opencl)
{
    static const exm_operations operations = {.close = exm_cl_close};
    const exm_cl_device *device = &context->device;
    exm_opencl *made = *opencl = exm_allocate(1, sizeof *made);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    *made = (exm_opencl){
        .base = {&operations, &made->setup, .on_host = device->is_cpu},
        .setup = *setup,
        .size = {setup->ground->rows, setup->ground->columns, setup->scaling.precision,
                 exm_is_lookup(setup->ground)},
        .context = exm_context_share(context),
        .tuning = tuning,
        .scan_group = exm_scan_group(tuning.shape),
        .spare_limit = SIZE_MAX,
        .pace = &made->sum_pace,
        .sum_pace = {exm_is_tile(tuning.shape) ? FIRST_TILED_LAUNCH : FIRST_CELL_LAUNCH},
        .least_groups = GROUPS_PER_UNIT * device->limits.units,
    };
    made->setup.profile = setup->profile ? setup->profile : &made->unwanted;
    made->makers[0] = list_maker(made, false);
    made->makers[1] = list_maker(made, true);
    snprintf(made->base.id, sizeof made->base.id, "opencl:%u", (unsigned)device->number);
    snprintf(made->base.name, sizeof made->base.name, "%s", device->name);
    exm_adopt_shape(made, tuning.shape);
    EXM_TRY(write_constants(made));
    EXM_TRY(set_budget(made));
    cl_int code;
    made->queue =
        clCreateCommandQueue(context->context, device->id, CL_QUEUE_PROFILING_ENABLE, &code);
    if (code == CL_SUCCESS)
        made->uploads = clCreateCommandQueue(context->context, device->id, 0, &code);
    return exm_cl(code, "making a queue");
}
