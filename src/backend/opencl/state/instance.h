/* Makes and ends the state of one back end. The probes make theirs here too. */
#ifndef EXM_BACKEND_OPENCL_STATE_INSTANCE_H
#define EXM_BACKEND_OPENCL_STATE_INSTANCE_H

#include "backend/opencl/state/state.h"

/* It has its queues and its budget, but no buffer, and no operation but `close`. Call
 * exm_backend_free() on it whether or not this succeeds. */
exemplar_status exm_cl_new(exm_context *context, exm_tuning tuning, const exm_setup *setup,
                           exm_opencl **opencl);
void exm_cl_close(exm_backend *backend);

static inline void exm_cl_free(exm_opencl *opencl)
{
    exm_backend_free(opencl ? &opencl->base : NULL);
}

/* Makes it evaluate sets with that shape. */
void exm_adopt_shape(exm_opencl *opencl, const exm_shape *shape);

#endif
