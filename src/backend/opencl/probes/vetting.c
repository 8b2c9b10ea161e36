/* Keeps what the probes find in the device's context, so each runs once in a process. */
#include "backend/opencl/probes/vetting.h"

#include "backend/opencl/probes/lists.h"
#include "backend/opencl/probes/scans.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/kernel.h"
#include "backend/opencl/state/retries.h"

exm_products exm_fast_products(const exm_cl_device *device, const exm_list_shape *shape)
{
    if (shape->items == 1)
        return shape->vector == 16 && exm_has_vnni() ? EXM_VNNI_PRODUCTS : EXM_NATIVE_PRODUCTS;
    if (device->vendor == EXM_VENDOR_NVIDIA)
        return EXM_DP4A_PRODUCTS;
    return device->has_byte_products ? EXM_KHR_PRODUCTS : EXM_PLAIN_PRODUCTS;
}

/* A processor's own products are never the slower, but a GPU's driver may only imitate them. */
static exemplar_status choose_products(const exm_opencl *opencl, exm_variant plain,
                                       exm_finding *finding)
{
    exm_variant fast = plain;
    fast.products = exm_fast_products(&opencl->context->device, plain.list_shape);
    bool fast_works = false, plain_works = false;
    double fast_seconds = 0, plain_seconds = 0;
    if (fast.products != EXM_PLAIN_PRODUCTS)
        EXM_TRY(exm_probe_lists(opencl, &fast, &fast_works));
    if (!fast_works || plain.list_shape->items > 1)
        EXM_TRY(exm_probe_lists(opencl, &plain, &plain_works));
    if (fast_works && plain_works) {
        EXM_TRY(exm_time_lists(opencl, &fast, &fast_seconds));
        EXM_TRY(exm_time_lists(opencl, &plain, &plain_seconds));
    }
    finding->works = fast_works || plain_works;
    finding->products =
        fast_works && fast_seconds <= plain_seconds ? fast.products : plain.products;
    return EXEMPLAR_OK;
}

static exemplar_status find_or_probe(exm_opencl *opencl, exm_variant variant, exm_finding *finding)
{
    exm_context *context = opencl->context;
    *finding = (exm_finding){context->findings};
    exm_variant_options(&variant, finding->options);
    for (const exm_finding *known = context->findings; known; known = known->next)
        if (strcmp(known->options, finding->options) == 0) {
            *finding = *known;
            return EXEMPLAR_OK;
        }
    /* The probe's buffers count against the user's budget too. */
    if (opencl->setup.memory_limit > 0)
        exm_release_buffers(opencl);
    EXM_TRY(variant.purpose == EXM_FOR_SCANS ? exm_probe_scans(opencl, &finding->works)
            : variant.is_coded               ? choose_products(opencl, variant, finding)
                                             : exm_probe_lists(opencl, &variant, &finding->works));
    exm_finding *retained = exm_allocate(1, sizeof *retained);
    if (!retained)
        return EXEMPLAR_ERROR_MEMORY;
    *retained = *finding;
    context->findings = retained;
    return EXEMPLAR_OK;
}

static exemplar_status find(exm_opencl *opencl, exm_variant variant, exm_finding *finding)
{
    pthread_mutex_lock(&opencl->context->tunings_lock);
    const exemplar_status status = find_or_probe(opencl, variant, finding);
    pthread_mutex_unlock(&opencl->context->tunings_lock);
    return status;
}

exemplar_status exm_vet_scans(exm_opencl *opencl)
{
    while (!opencl->scans_are_vetted) {
        exm_finding finding;
        EXM_TRY(find(opencl, exm_scan_variant(opencl), &finding));
        opencl->scans_are_vetted = finding.works;
        if (!finding.works && !exm_take_smaller_shape(opencl, EXM_FOR_SCANS))
            return EXM_FAIL(EXEMPLAR_ERROR_DEVICE,
                            "%s fails with every shape for scans (update its driver, or use the "
                            "device \"cpu\")",
                            opencl->base.name);
    }
    return EXEMPLAR_OK;
}

/* Nothing but the device knows a custom metric, so that has no probe. */
exemplar_status exm_vet_lists(exm_opencl *opencl, bool *is_usable)
{
    exm_list_maker *maker = opencl->maker;
    while (!maker->is_vetted && !maker->variant.custom) {
        exm_finding finding;
        EXM_TRY(find(opencl, maker->variant, &finding));
        maker->variant.products = finding.products;
        if (!finding.works && exm_take_smaller_shape(opencl, EXM_FOR_LISTS))
            continue;
        maker->is_vetted = true;
        if (!finding.works) {
            exm_note(&opencl->setup.notes,
                     "%s fails with every shape for neighbour lists, so the host makes them",
                     opencl->base.name);
            maker->variant.list_shape = NULL;
        }
    }
    *is_usable = maker->variant.list_shape != NULL;
    return EXEMPLAR_OK;
}
