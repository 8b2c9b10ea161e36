/* Decides what to give up after each failure. Drivers use one code for several causes, so the
 * cheaper remedies come first. */
#include "backend/opencl/state/retries.h"

#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/instance.h"
#include "backend/opencl/state/kernel.h"
#include "backend/opencl/state/queue.h"

enum { MOST_ATTEMPTS = 10 };

static bool take_smaller_tile(exm_opencl *opencl)
{
    const exm_shape *shape = opencl->tuning.shape;
    const exm_shape *smaller =
        exm_is_tile(shape)
            ? exm_smaller_shape(shape, opencl->size.precision, exm_tile_needs_room(&opencl->setup))
            : NULL;
    if (smaller)
        exm_adopt_shape(opencl, smaller);
    return smaller != NULL;
}

bool exm_take_smaller_shape(exm_opencl *opencl, exm_purpose purpose)
{
    const bool scans = purpose == EXM_FOR_SCANS;
    exm_variant variant = scans ? exm_scan_variant(opencl) : opencl->maker->variant;
    char name[EXM_VARIANT_NAME_BYTES];
    exm_variant_name(&variant, name);
    if (scans ? exm_smaller_scan_group(variant.scan_group) == 0 : !variant.list_shape[1].name)
        return false;
    /* What lies on the device may be laid out for the old shape. */
    if (scans) {
        exm_release_lists(opencl);
        opencl->scan_group = exm_smaller_scan_group(variant.scan_group);
        opencl->scans_are_vetted = false;
    } else {
        exm_release_rows(opencl, &opencl->maker->cache);
        opencl->maker->variant.list_shape++;
        opencl->maker->variant.products = EXM_PLAIN_PRODUCTS;
        opencl->maker->is_vetted = false;
    }
    exm_note(&opencl->setup.notes, "%s cannot run the %s, so it tries a smaller shape",
             opencl->base.name, name);
    return true;
}

/* Changes whatever may have caused the failure, and returns false if nothing can help.
 *
 * CL_OUT_OF_RESOURCES from a wait may be a watchdog, a lack of memory or a shape that is too large.
 * The first two are tried first. If it is the shape, the back end gets its whole budget back. */
static bool scale_back(exm_opencl *opencl, exemplar_status failure, int attempt,
                       size_t whole_budget)
{
    const bool lacks_resources = exm_cl_take_failure() == CL_OUT_OF_RESOURCES;
    if (failure == EXEMPLAR_ERROR_MEMORY && !opencl->shape_failed) {
        opencl->pace->launch_work /= 2;
        opencl->least_groups = divide_up(opencl->least_groups, lacks_resources ? 2 : 1);
    }
    if (lacks_resources && attempt >= 2 && !opencl->shape_failed) {
        opencl->shape_failed = true;
        opencl->failed_for = opencl->maker ? EXM_FOR_LISTS : EXM_FOR_SUMS;
    }
    if (opencl->shape_failed && opencl->keeps_shape)
        return false;
    if (opencl->shape_failed &&
        (opencl->failed_for == EXM_FOR_SUMS ? take_smaller_tile(opencl)
                                            : exm_take_smaller_shape(opencl, opencl->failed_for))) {
        opencl->budget = whole_budget;
        return true;
    }
    if (failure != EXEMPLAR_ERROR_MEMORY)
        return false;
    if (opencl->maker) {
        opencl->maker->most_bytes = opencl->borrowed > 0 ? opencl->borrowed / 2 : SIZE_MAX;
        return true;
    }
    const size_t borrowed = opencl->borrowed + exm_split_bytes(&opencl->lists.slots);
    if (borrowed > 0) {
        opencl->spare_limit = min_size(opencl->spare_limit, borrowed) / 4;
        return true;
    }
    /* The budget may be far above what the job takes, and halving only that would change nothing.
     */
    const size_t used = opencl->slices ? exm_planned_bytes(opencl->size, &opencl->plan) : SIZE_MAX;
    opencl->budget = min_size(opencl->budget, used) / 2;
    return true;
}

exemplar_status exm_run_with_retries(exm_opencl *opencl, exm_attempt *run, void *job)
{
    const size_t budget = opencl->budget;
    const exm_shape *shape = opencl->tuning.shape;
    exemplar_status status = EXEMPLAR_OK;
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        opencl->shape_failed = false;
        opencl->borrowed = 0;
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
    exm_adopt_shape(opencl, shape);
    return status;
}
