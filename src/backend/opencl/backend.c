/* Opens the OpenCL back end, and tries a job again when a smaller plan or shape may work. Its sums,
 * lists and scans run on the device, and its exact operations on the host. */
#include "backend/opencl/backend.h"

#include "backend/cpu/exact.h"
#include "backend/opencl/driver/free_memory.h"
#include "backend/opencl/operations/launch.h"
#include "backend/opencl/operations/lists.h"
#include "backend/opencl/operations/scan.h"
#include "backend/opencl/operations/sums.h"
#include "backend/opencl/operations/upload.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/queue.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_ATTEMPTS = 10 };

/* Until it is measured: what the slowest device does in a tenth of a second. */
#define FIRST_TILED_LAUNCH 1e9
#define FIRST_CELL_LAUNCH 5e7

/* Such a back end has the last word on a custom metric. */
static bool is_widest_custom(const exm_opencl *opencl)
{
    return exm_is_custom(opencl->setup.scaling.traits) &&
           (opencl->size.precision == EXEMPLAR_FP64 || !opencl->context->device.has_fp64);
}

static void adopt_shape(exm_opencl *opencl, const exm_shape *shape)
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

static bool take_smaller_tile(exm_opencl *opencl)
{
    const exm_shape *shape = opencl->tuning.shape;
    const exm_shape *smaller = exm_is_tile(shape) && !opencl->keeps_shape
                                   ? exm_shape_from(shape + 1, opencl->size.precision)
                                   : NULL;
    if (smaller)
        adopt_shape(opencl, smaller);
    return smaller != NULL;
}

/* Changes whatever may have caused the failure, and returns false if nothing can help.
 *
 * CL_OUT_OF_RESOURCES from a wait may be a watchdog, a lack of memory or a tile that is too large.
 * The first two are tried first. If it is the tile, the back end gets its whole budget back. */
static bool scale_back(exm_opencl *opencl, exemplar_status failure, int attempt,
                       size_t whole_budget)
{
    const bool may_be_tile = exm_cl_take_failure() == CL_OUT_OF_RESOURCES && attempt >= 2;
    if (failure == EXEMPLAR_ERROR_MEMORY && !opencl->shape_failed)
        opencl->launch_work /= 2;
    if ((opencl->shape_failed || may_be_tile) && take_smaller_tile(opencl)) {
        opencl->budget = whole_budget;
        return true;
    }
    if (failure != EXEMPLAR_ERROR_MEMORY)
        return false;
    if (opencl->has_borrowed || opencl->lists.depth > 0) {
        opencl->spare_limit = min_size(opencl->spare_limit, EXM_LARGEST_BUFFER) / 8;
        return true;
    }
    /* The budget may be far above what the job takes, and halving only that would change nothing.
     */
    const size_t used = opencl->slices ? exm_planned_bytes(opencl->size, &opencl->plan) : SIZE_MAX;
    opencl->budget = min_size(opencl->budget, used) / 2;
    return true;
}

/* Builds the likeliest kernel and uploads the ground set, so that the caller learns of trouble now.
 */
static exemplar_status load(exm_opencl *opencl, void *job)
{
    (void)job;
    exm_launcher launcher;
    const exm_chunk one_set = {.sets = 1, .pieces = 1, .depth = 1};
    const exm_form form =
        opencl->size.columns <= EXM_NARROW ? EXM_FORM_DIRECT : opencl->base.fastest_form;
    const exemplar_status status =
        exm_launcher_open(opencl, &(exm_job){.form = form}, false, &one_set, &launcher);
    exm_launcher_close(&launcher);
    EXM_TRY(status);
    EXM_TRY(exm_ready_plan(opencl));
    opencl->base.reserved =
        opencl->base.on_host ? exm_planned_bytes(opencl->size, &opencl->plan) : 0;
    opencl->base.room = exm_cl_scan_room(opencl);
    exm_slice *slice;
    for (size_t number = 0; opencl->plan.resident && number < exm_slice_count(opencl); number++)
        EXM_TRY(exm_upload_slice(opencl, number, &slice));
    return EXEMPLAR_OK;
}

typedef exemplar_status operation(exm_opencl *opencl, void *job);

static exemplar_status run_with_retries(exm_opencl *opencl, operation *run, void *job)
{
    const size_t budget = opencl->budget;
    const exm_shape *shape = opencl->tuning.shape;
    exemplar_status status = EXEMPLAR_OK;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        opencl->shape_failed = opencl->has_borrowed = false;
        exm_cl_take_failure();
        status = run(opencl, job);
        if (status != EXEMPLAR_OK)
            exm_abandon(opencl);
        if (status == EXEMPLAR_OK && opencl->tuning.shape != shape)
            exm_note(&opencl->setup.notes, "%s cannot run the tile %s, so it runs the smaller %s",
                     opencl->base.name, shape->name, opencl->tuning.shape->name);
        if (status == EXEMPLAR_OK || status == EXEMPLAR_ERROR_CANCELLED ||
            status == EXEMPLAR_ERROR_DATA)
            return status;
        const bool hopeful = scale_back(opencl, status, attempt, budget);
        /* Nothing on the device can be trusted now. */
        exm_release_buffers(opencl);
        if (!hopeful)
            break;
    }
    opencl->budget = budget;
    adopt_shape(opencl, shape);
    return status;
}

static exemplar_status run_job(exm_backend *backend, operation *run, void *job)
{
    EXM_TRY(exm_cl_refuse_fork());
    exm_opencl *opencl = (exm_opencl *)backend;
    const exemplar_status status = run_with_retries(opencl, run, job);
    if (status == EXEMPLAR_ERROR_DEVICE || status == EXEMPLAR_ERROR_MEMORY)
        exm_context_retire(opencl->context);
    return status;
}

static exemplar_status attempt_sums(exm_opencl *opencl, void *job)
{
    return exm_cl_sums(opencl, job);
}

static exemplar_status attempt_lists(exm_opencl *opencl, void *job)
{
    return exm_cl_run_lists(opencl, job);
}

static exemplar_status attempt_scan(exm_opencl *opencl, void *job)
{
    return exm_cl_run_scan(opencl, job);
}

static exemplar_status take_sums(exm_backend *backend, exm_job *job)
{
    return run_job(backend, attempt_sums, job);
}

static exemplar_status take_lists(exm_backend *backend, const exm_list_job *job)
{
    return exm_cl_takes_lists((exm_opencl *)backend, job)
               ? run_job(backend, attempt_lists, (void *)job)
               : exm_host_lists(backend, job);
}

static exemplar_status take_scan(exm_backend *backend, const exm_scan *job)
{
    if (job->kind != EXM_SCAN_FORGET)
        return run_job(backend, attempt_scan, (void *)job);
    if (!exm_cl_forked())
        exm_release_lists((exm_opencl *)backend);
    return EXEMPLAR_OK;
}

static void close_opencl(exm_backend *backend)
{
    exm_opencl *opencl = (exm_opencl *)backend;
    if (exm_cl_forked()) {
        free(opencl->slices);
        free(opencl->staging);
        free(opencl->lists.exists);
    } else {
        exm_release_buffers(opencl);
        if (opencl->queue)
            clReleaseCommandQueue(opencl->queue);
        if (opencl->uploads)
            clReleaseCommandQueue(opencl->uploads);
        exm_context_release(opencl->context);
    }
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

static exemplar_status prepare(exm_opencl *opencl)
{
    const exm_context *context = opencl->context;
    snprintf(opencl->base.id, sizeof opencl->base.id, "opencl:%u",
             (unsigned)context->device.number);
    snprintf(opencl->base.name, sizeof opencl->base.name, "%s", context->device.name);
    adopt_shape(opencl, opencl->tuning.shape);
    EXM_TRY(set_budget(opencl));
    cl_int code;
    opencl->queue = clCreateCommandQueue(context->context, context->device.id,
                                         CL_QUEUE_PROFILING_ENABLE, &code);
    if (code == CL_SUCCESS)
        opencl->uploads = clCreateCommandQueue(context->context, context->device.id, 0, &code);
    EXM_TRY(exm_cl(code, "making a queue"));
    return run_with_retries(opencl, load, NULL);
}

exemplar_status exm_cl_open_tuned(exm_context *context, exm_tuning tuning, bool keeps_shape,
                                  const exm_setup *setup, exm_backend **backend)
{
    static const exm_operations operations = {take_sums, take_lists, EXM_HOST_EXACT, close_opencl,
                                              take_scan};
    exm_opencl *opencl = exm_allocate(1, sizeof *opencl);
    if (!opencl)
        return EXEMPLAR_ERROR_MEMORY;
    *opencl = (exm_opencl){
        .base = {&operations, &opencl->setup, .on_host = context->device.is_cpu},
        .setup = *setup,
        .size = {setup->ground->rows, setup->ground->columns, setup->scaling.precision,
                 exm_is_lookup(setup->ground)},
        .context = exm_context_share(context),
        .tuning = tuning,
        .keeps_shape = keeps_shape,
        .spare_limit = SIZE_MAX,
        .launch_work = exm_is_tile(tuning.shape) ? FIRST_TILED_LAUNCH : FIRST_CELL_LAUNCH,
    };
    opencl->setup.profile = setup->profile ? setup->profile : &opencl->unwanted;
    const exemplar_status status = prepare(opencl);
    if (status == EXEMPLAR_OK)
        *backend = &opencl->base;
    else
        exm_backend_free(&opencl->base);
    return status;
}
