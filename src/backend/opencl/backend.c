/* The OpenCL back end's table of operations. Its sums, lists and scans run on the device, with
 * shapes that a probe has vetted, and its exact operations on the host. */
#include "backend/opencl/backend.h"

#include "backend/cpu/exact.h"
#include "backend/opencl/lists/lists.h"
#include "backend/opencl/operations/launch.h"
#include "backend/opencl/operations/scan.h"
#include "backend/opencl/operations/sums.h"
#include "backend/opencl/operations/upload.h"
#include "backend/opencl/probes/vetting.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/instance.h"
#include "backend/opencl/state/queue.h"
#include "backend/opencl/state/retries.h"

#include <stdio.h>

/* Builds the likeliest kernel and uses a buffer, so that the caller learns of trouble now. The rows
 * wait for the first job, since a graph needs only their codes. */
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
    EXM_TRY(exm_reserve(opencl, &opencl->counter, sizeof(cl_uint)));
    EXM_TRY(exm_queue_fill(opencl, &opencl->counter, &(cl_uint){0}, sizeof(cl_uint), 0, 1));
    EXM_TRY(exm_submit(opencl, 0, NULL, NULL));
    return exm_drain(opencl);
}

static exemplar_status run_job(exm_opencl *opencl, exm_attempt *run, void *job)
{
    EXM_TRY(exm_cl_refuse_fork());
    const exemplar_status status = exm_run_with_retries(opencl, run, job);
    if (status == EXEMPLAR_ERROR_DEVICE || status == EXEMPLAR_ERROR_MEMORY)
        exm_context_retire(opencl->context);
    return status;
}

/* Adds the variant to the names of those that have run, unless it is there. */
static void record(const exm_opencl *opencl, exm_variant variant)
{
    char name[EXM_VARIANT_NAME_BYTES], *names = opencl->setup.other_kernels;
    exm_variant_name(&variant, name);
    if (!names || strstr(names, name))
        return;
    const size_t length = strlen(names);
    snprintf(names + length, EXM_OTHER_KERNELS_BYTES - length, "%s%s", length ? ", " : "", name);
}

/* A processor's sums are not worth a probe for the one small kernel that they take from the scans.
 */
static exemplar_status attempt_sums(exm_opencl *opencl, void *job)
{
    if (!opencl->context->device.is_cpu && exm_may_lower(opencl, &((exm_job *)job)->terms))
        EXM_TRY(exm_vet_scans(opencl));
    return exm_cl_sums(opencl, job);
}

static exemplar_status take_sums(exm_backend *backend, exm_job *job)
{
    return run_job((exm_opencl *)backend, attempt_sums, job);
}

static exemplar_status vet_lists(exm_opencl *opencl, void *is_usable)
{
    return exm_vet_lists(opencl, is_usable);
}

static exemplar_status attempt_lists(exm_opencl *opencl, void *job)
{
    bool is_usable;
    EXM_TRY(exm_vet_lists(opencl, &is_usable));
    if (!is_usable)
        return EXM_FAIL(EXEMPLAR_ERROR_DEVICE,
                        "%s fails with every shape for lists (update its driver, or use the device "
                        "\"cpu\")",
                        opencl->base.name);
    EXM_TRY(exm_cl_run_lists(opencl, job));
    record(opencl, opencl->maker->variant);
    return EXEMPLAR_OK;
}

/* The host can take a job over only before the device has begun it. */
static exemplar_status make_lists(exm_opencl *opencl, const exm_list_job *job)
{
    bool is_usable = exm_cl_takes_lists(opencl, job);
    if (is_usable)
        EXM_TRY(run_job(opencl, vet_lists, &is_usable));
    return is_usable ? run_job(opencl, attempt_lists, (void *)job)
                     : exm_host_lists(&opencl->base, job);
}

static exemplar_status take_lists(exm_backend *backend, const exm_list_job *job)
{
    exm_opencl *opencl = (exm_opencl *)backend;
    exm_choose_maker(opencl, job);
    const exemplar_status status = make_lists(opencl, job);
    exm_choose_maker(opencl, NULL);
    return status;
}

static exemplar_status attempt_scan(exm_opencl *opencl, void *job)
{
    EXM_TRY(exm_vet_scans(opencl));
    EXM_TRY(exm_cl_run_scan(opencl, job));
    record(opencl, exm_scan_variant(opencl));
    return EXEMPLAR_OK;
}

static exemplar_status take_scan(exm_backend *backend, const exm_scan *job)
{
    if (job->kind != EXM_SCAN_FORGET)
        return run_job((exm_opencl *)backend, attempt_scan, (void *)job);
    if (!exm_cl_forked())
        exm_release_lists((exm_opencl *)backend);
    return EXEMPLAR_OK;
}

exemplar_status exm_cl_open_tuned(exm_context *context, exm_tuning tuning, const exm_setup *setup,
                                  exm_backend **backend)
{
    static const exm_operations operations = {take_sums, take_lists, EXM_HOST_EXACT, exm_cl_close,
                                              take_scan};
    exm_opencl *opencl;
    exemplar_status status = exm_cl_new(context, tuning, setup, &opencl);
    if (status == EXEMPLAR_OK)
        status = exm_run_with_retries(opencl, load, NULL);
    if (status != EXEMPLAR_OK) {
        exm_cl_free(opencl);
        return status;
    }
    opencl->base.operations = &operations;
    *backend = &opencl->base;
    return EXEMPLAR_OK;
}
