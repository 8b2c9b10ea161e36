/* Hands out arrays from the newest of a chain of mapped buffers. Each new one is at least twice as
 * large as the last, and only the newest outlasts a reset, so one soon serves a whole launch. */
#include "backend/opencl/state/staging.h"

#include "base/clock.h"

#define LEAST_BYTES (256 * EXM_KIB)
/* The system cannot page pinned memory out, so a larger buffer is not kept. */
#define MOST_KEPT_BYTES (64 * EXM_MIB)

enum { CACHE_LINE = 64 };

typedef struct exm_mapped_block {
    struct exm_mapped_block *before;
    cl_mem memory;
    char *start;
    size_t bytes, used;
} block;

/* It maps in the queue of the uploads, where no kernel comes first. */
static exemplar_status map(exm_opencl *opencl, block *made)
{
    cl_int code;
    made->memory =
        clCreateBuffer(opencl->context->context, CL_MEM_READ_WRITE | CL_MEM_ALLOC_HOST_PTR,
                       made->bytes, NULL, &code);
    EXM_TRY(exm_cl(code, "pinning memory"));
    const double start = exm_seconds();
    made->start =
        clEnqueueMapBuffer(opencl->uploads, made->memory, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE, 0,
                           made->bytes, 0, NULL, NULL, &code);
    opencl->setup.profile->wait_seconds += exm_seconds() - start;
    opencl->setup.profile->send_waits++;
    if (code != CL_SUCCESS)
        clReleaseMemObject(made->memory);
    return exm_cl(code, "pinning memory");
}

static exemplar_status add_block(exm_opencl *opencl, exm_staging *staging, size_t bytes)
{
    block *made = exm_allocate(1, sizeof *made);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    const size_t ample = max_size(staging->blocks ? 2 * staging->blocks->bytes : 0, LEAST_BYTES);
    *made = (block){staging->blocks,
                    .bytes = clamp_size(
                        max_size(ample, bytes + bytes / 8), bytes,
                        min_size(opencl->context->device.limits.buffer_bytes, MOST_KEPT_BYTES))};
    const exemplar_status status = map(opencl, made);
    if (status == EXEMPLAR_OK)
        staging->blocks = made;
    else
        free(made);
    return status;
}

void *exm_stage(exm_opencl *opencl, exm_staging *staging, size_t bytes)
{
    if (staging->status == EXEMPLAR_OK &&
        (!staging->blocks || plus(staging->blocks->used, bytes) > staging->blocks->bytes))
        staging->status = add_block(opencl, staging, bytes);
    if (staging->status != EXEMPLAR_OK)
        return NULL;
    block *own = staging->blocks;
    char *array = own->start + own->used;
    own->used = min_size(own->used + round_up(bytes, CACHE_LINE), own->bytes);
    staging->used += bytes;
    return array;
}

static void release_from(exm_opencl *opencl, block **first)
{
    for (block *own; (own = *first); free(own)) {
        *first = own->before;
        if (exm_cl_forked())
            continue;
        clEnqueueUnmapMemObject(opencl->uploads, own->memory, own->start, 0, NULL, NULL);
        clFlush(opencl->uploads);
        clReleaseMemObject(own->memory);
    }
}

void exm_staging_reset(exm_opencl *opencl, exm_staging *staging)
{
    const bool keeps = staging->blocks && staging->blocks->bytes <= MOST_KEPT_BYTES;
    release_from(opencl, keeps ? &staging->blocks->before : &staging->blocks);
    if (keeps)
        staging->blocks->used = 0;
    *staging = (exm_staging){staging->blocks};
}

void exm_staging_release(exm_opencl *opencl, exm_staging *staging)
{
    release_from(opencl, &staging->blocks);
    *staging = (exm_staging){0};
}
