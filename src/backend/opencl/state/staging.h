/* Host memory that the driver has pinned and mapped. A transfer from or to any other memory may
 * block, although it was asked not to, and the device would then wait for the host. Pinning is
 * slow, so the memory is used again and again. */
#ifndef EXM_BACKEND_OPENCL_STATE_STAGING_H
#define EXM_BACKEND_OPENCL_STATE_STAGING_H

#include "backend/opencl/state/state.h"

/* Memory aligned to a cache line, which is no larger than a buffer may be. On failure it gives NULL
 * and sets the staging's status, so that one check serves several arrays. */
void *exm_stage(exm_opencl *opencl, exm_staging *staging, size_t bytes);

/* Frees its arrays for the next. No command may be using them. */
void exm_staging_reset(exm_opencl *opencl, exm_staging *staging);

/* Gives the memory back. In a forked child it makes no OpenCL call. */
void exm_staging_release(exm_opencl *opencl, exm_staging *staging);

#endif
