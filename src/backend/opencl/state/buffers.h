/* The back end's memory on the device. After a failure all of
 * it is released, and planned again from a smaller budget. */
#ifndef EXM_BACKEND_OPENCL_STATE_BUFFERS_H
#define EXM_BACKEND_OPENCL_STATE_BUFFERS_H

#include "backend/opencl/state/state.h"

exemplar_status exm_reserve(exm_opencl *opencl, exm_buffer *buffer, size_t bytes);
void exm_release(exm_opencl *opencl, exm_buffer *buffer);

/* Makes an array of so many items anew. They are at most exm_most_items(). */
exemplar_status exm_reserve_split(exm_opencl *opencl, exm_split_buffer *buffer, size_t count,
                                  size_t item_bytes);
void exm_release_split(exm_opencl *opencl, exm_split_buffer *buffer);
size_t exm_split_bytes(const exm_split_buffer *buffer);

/* Plans the memory, unless there is a plan. */
exemplar_status exm_ready_plan(exm_opencl *opencl);

size_t exm_slice_count(const exm_opencl *opencl);

/* What lists may take of the budget, beside the plan's buffers and the lists that there are. */
size_t exm_cl_spare_bytes(const exm_opencl *opencl);
void exm_release_lists(exm_opencl *opencl);

void exm_release_rows(exm_opencl *opencl, exm_row_cache *cache);

/* The rows that jobs for `lists` have left on the device give way to the plan's buffers. */
void exm_make_room_for_plan(exm_opencl *opencl);

/* The bytes of the plan's buffers that hold nothing between jobs, and a way to release them. */
size_t exm_scratch_bytes(const exm_opencl *opencl);
void exm_release_scratch(exm_opencl *opencl);

/* Releases every buffer, and forgets the plan. */
void exm_release_buffers(exm_opencl *opencl);

#endif
