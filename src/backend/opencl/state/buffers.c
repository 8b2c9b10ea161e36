/* Allocates the back end's buffers on the device, and its staging memory on the host. A buffer only
 * grows, and every byte is counted against the device's free memory. */
#include "backend/opencl/state/buffers.h"

#include "backend/opencl/driver/free_memory.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <stdlib.h>

void exm_release(exm_opencl *opencl, exm_buffer *buffer)
{
    if (!buffer->memory)
        return;
    clReleaseMemObject(buffer->memory);
    exm_cl_note_held(&opencl->context->device, 0, buffer->bytes);
    *buffer = (exm_buffer){0};
}

exemplar_status exm_reserve(exm_opencl *opencl, exm_buffer *buffer, size_t bytes)
{
    if (bytes <= buffer->bytes)
        return EXEMPLAR_OK;
    exm_release(opencl, buffer);
    cl_int code;
    cl_mem memory = clCreateBuffer(opencl->context->context, CL_MEM_READ_WRITE, bytes, NULL, &code);
    EXM_TRY(exm_cl(code, "allocating a buffer"));
    *buffer = (exm_buffer){memory, bytes};
    exm_cl_note_held(&opencl->context->device, bytes, 0);
    return EXEMPLAR_OK;
}

exemplar_status exm_reserve_staging(exm_opencl *opencl, size_t bytes)
{
    if (bytes <= opencl->staging_bytes)
        return EXEMPLAR_OK;
    free(opencl->staging);
    opencl->staging = exm_allocate(bytes, 1);
    opencl->staging_bytes = opencl->staging ? bytes : 0;
    return opencl->staging ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

size_t exm_slice_count(const exm_opencl *opencl)
{
    return divide_up(opencl->size.rows, opencl->plan.slice_rows);
}

static size_t slices_held(const exm_opencl *opencl)
{
    return opencl->plan.resident ? exm_slice_count(opencl) : 1;
}

exemplar_status exm_ready_plan(exm_opencl *opencl)
{
    if (opencl->slices)
        return EXEMPLAR_OK;
    opencl->plan = exm_plan_memory(opencl->size, opencl->budget, opencl->buffer_limit);
    if (opencl->context->device.is_cpu)
        opencl->plan.most_sets = exm_sets_for_cpu(opencl->size);
    opencl->slices = exm_allocate_zeros(slices_held(opencl), sizeof *opencl->slices);
    return opencl->slices ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

size_t exm_cl_spare_bytes(const exm_opencl *opencl)
{
    const size_t held = exm_planned_bytes(opencl->size, &opencl->plan) +
                        opencl->lists.entries.bytes + opencl->lists.lengths.bytes;
    return min_size(minus(opencl->budget, held) / 2, opencl->spare_limit);
}

void exm_release_lists(exm_opencl *opencl)
{
    exm_release(opencl, &opencl->lists.entries);
    exm_release(opencl, &opencl->lists.lengths);
    free(opencl->lists.exists);
    opencl->lists = (exm_device_lists){.depth = 0};
}

void exm_release_buffers(exm_opencl *opencl)
{
    for (size_t i = 0; opencl->slices && i < slices_held(opencl); i++) {
        exm_release(opencl, &opencl->slices[i].ground);
        exm_release(opencl, &opencl->slices[i].planes);
    }
    for (size_t i = 0; i < EXM_LENGTH(opencl->sets); i++) {
        exm_release(opencl, &opencl->sets[i].members);
        exm_release(opencl, &opencl->sets[i].norms);
        exm_release(opencl, &opencl->sets[i].sizes);
    }
    exm_release(opencl, &opencl->work);
    exm_release(opencl, &opencl->pieces);
    exm_release(opencl, &opencl->ones);
    exm_release(opencl, &opencl->counter);
    exm_release_lists(opencl);
    free(opencl->slices);
    free(opencl->staging);
    opencl->slices = NULL;
    opencl->staging = NULL;
    opencl->staging_bytes = 0;
}
