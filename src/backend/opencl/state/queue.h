/* Puts commands in the kernels' queue, and waits for them a launch at a time. No command blocks, so
 * the host's memory that one uses must come from exm_queue_memory(). Every byte and every wait is
 * counted in the profile. */
#ifndef EXM_BACKEND_OPENCL_STATE_QUEUE_H
#define EXM_BACKEND_OPENCL_STATE_QUEUE_H

#include "backend/opencl/state/staging.h"

/* Long arrays travel in bands of this size, so the host holds no second copy of them. */
#define EXM_BAND_BYTES (4 * EXM_MIB)

static inline size_t exm_band_items(const exm_opencl *opencl, size_t item_bytes)
{
    return max_size(min_size(EXM_BAND_BYTES, opencl->buffer_limit) / item_bytes, 1);
}

/* It lasts until the next launch has been collected. If there is none, it gives NULL and
 * sets opencl->staging.status. */
static inline void *exm_queue_memory(exm_opencl *opencl, size_t count, size_t size)
{
    return exm_stage(opencl, &opencl->staging, times(count, size));
}

exemplar_status exm_queue_write(exm_opencl *opencl, const exm_buffer *buffer, size_t offset,
                                size_t bytes, const void *data);
exemplar_status exm_queue_read(exm_opencl *opencl, const exm_buffer *buffer, size_t offset,
                               size_t bytes, void *data);

/* `first` and `count` are in patterns of `size` bytes. */
exemplar_status exm_queue_fill(exm_opencl *opencl, const exm_buffer *buffer, const void *pattern,
                               size_t size, size_t first, size_t count);

typedef enum { EXM_WRITE, EXM_READ, EXM_FILL } exm_transfer;

/* The same three for some items of a split buffer, in up to EXM_PARTS commands. To fill, `data` is
 * a pattern of eight bytes. */
exemplar_status exm_queue_items(exm_opencl *opencl, exm_transfer transfer,
                                const exm_split_buffer *buffer, size_t first, size_t count,
                                void *data);

/* How many groups of so many multiply-adds make a launch. */
size_t exm_launch_groups(const exm_opencl *opencl, double group_work);

/* Starts the commands since the last call, which take so many multiply-adds. While they run, it
 * waits for those of the last call, and collects their results. */
exemplar_status exm_submit(exm_opencl *opencl, double work, exm_collector *collect,
                           const void *results);

/* Waits for all that has been submitted, and collects it. */
exemplar_status exm_drain(exm_opencl *opencl);

/* Waits for all commands without collecting anything, as after a failure. */
void exm_abandon(exm_opencl *opencl);

#endif
