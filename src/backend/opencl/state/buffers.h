/* The back end's memory on the device, and the staging memory on the host. After a failure all of
 * it is released, and planned again from a smaller budget. */
#ifndef EXM_BACKEND_OPENCL_STATE_BUFFERS_H
#define EXM_BACKEND_OPENCL_STATE_BUFFERS_H

#include "backend/opencl/state/state.h"

exemplar_status exm_reserve(exm_opencl *opencl, exm_buffer *buffer, size_t bytes);
void exm_release(exm_opencl *opencl, exm_buffer *buffer);
exemplar_status exm_reserve_staging(exm_opencl *opencl, size_t bytes);

/* Plans the memory, unless there is a plan. */
exemplar_status exm_ready_plan(exm_opencl *opencl);

size_t exm_slice_count(const exm_opencl *opencl);

/* What lists may take of the budget, beside the plan's buffers and the lists that there are. */
size_t exm_cl_spare_bytes(const exm_opencl *opencl);
void exm_release_lists(exm_opencl *opencl);

/* Releases every buffer, and forgets the plan. */
void exm_release_buffers(exm_opencl *opencl);

#endif
