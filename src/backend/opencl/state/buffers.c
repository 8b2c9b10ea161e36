/* Allocates the back end's buffers on the device. A buffer only grows, and every byte is counted
 * against the device's free memory. */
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
    opencl->held -= buffer->bytes;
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
    opencl->held += bytes;
    exm_cl_note_held(&opencl->context->device, bytes, 0);
    return EXEMPLAR_OK;
}

void exm_release_split(exm_opencl *opencl, exm_split_buffer *buffer)
{
    for (size_t part = 0; part < EXM_PARTS; part++)
        exm_release(opencl, &buffer->parts[part]);
}

exemplar_status exm_reserve_split(exm_opencl *opencl, exm_split_buffer *buffer, size_t count,
                                  size_t item_bytes)
{
    exm_release_split(opencl, buffer);
    buffer->item_bytes = item_bytes;
    buffer->part_items = min_size(count, opencl->buffer_limit / item_bytes);
    for (size_t part = 0; part < EXM_PARTS; part++) {
        const size_t own = min_size(minus(count, part * buffer->part_items), buffer->part_items);
        EXM_TRY(exm_reserve(opencl, &buffer->parts[part], own * item_bytes));
    }
    return EXEMPLAR_OK;
}

size_t exm_split_bytes(const exm_split_buffer *buffer)
{
    size_t bytes = 0;
    for (size_t part = 0; part < EXM_PARTS; part++)
        bytes += buffer->parts[part].bytes;
    return bytes;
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
    const size_t held =
        exm_planned_bytes(opencl->size, &opencl->plan) + exm_split_bytes(&opencl->lists.slots);
    return min_size(minus(opencl->budget, held) / 2, opencl->spare_limit);
}

void exm_release_lists(exm_opencl *opencl)
{
    exm_release_split(opencl, &opencl->lists.slots);
    free(opencl->lists.exists);
    opencl->lists = (exm_device_lists){.depth = 0};
}

void exm_release_rows(exm_opencl *opencl, exm_row_cache *cache)
{
    exm_release_split(opencl, &cache->buffer);
    exm_arena_free(&cache->arena);
    *cache = (exm_row_cache){.capacity = 0};
}

/* The lists of scans take no more than the spare bytes, which are half of what is left. */
void exm_make_room_for_plan(exm_opencl *opencl)
{
    for (exm_list_maker *maker = opencl->makers; maker < opencl->makers + 2; maker++) {
        const size_t bytes = exm_split_bytes(&maker->cache.buffer);
        if (opencl->borrowed + bytes > exm_cl_spare_bytes(opencl))
            exm_release_rows(opencl, &maker->cache);
        else
            opencl->borrowed += bytes;
    }
}

size_t exm_scratch_bytes(const exm_opencl *opencl)
{
    size_t bytes = opencl->work.bytes + opencl->pieces.bytes;
    for (const exm_set_buffer *sets = opencl->sets; sets < opencl->sets + 2; sets++)
        bytes += sets->members.bytes + sets->norms.bytes + sets->sizes.bytes;
    return bytes;
}

void exm_release_scratch(exm_opencl *opencl)
{
    for (size_t i = 0; i < EXM_LENGTH(opencl->sets); i++) {
        exm_release(opencl, &opencl->sets[i].members);
        exm_release(opencl, &opencl->sets[i].norms);
        exm_release(opencl, &opencl->sets[i].sizes);
    }
    exm_release(opencl, &opencl->work);
    exm_release(opencl, &opencl->pieces);
}

void exm_release_buffers(exm_opencl *opencl)
{
    for (size_t i = 0; opencl->slices && i < slices_held(opencl); i++) {
        exm_release(opencl, &opencl->slices[i].ground);
        exm_release(opencl, &opencl->slices[i].planes);
    }
    exm_release_scratch(opencl);
    exm_release(opencl, &opencl->ones);
    exm_release(opencl, &opencl->counter);
    exm_release_lists(opencl);
    for (size_t i = 0; i < EXM_LENGTH(opencl->makers); i++)
        exm_release_rows(opencl, &opencl->makers[i].cache);
    free(opencl->slices);
    opencl->slices = NULL;
}
