/* The operation `sums` on an OpenCL device. It makes no second attempt, since backend.c decides
 * what to change after a failure. */
#ifndef EXM_BACKEND_OPENCL_OPERATIONS_SUMS_H
#define EXM_BACKEND_OPENCL_OPERATIONS_SUMS_H

#include "backend/opencl/state/state.h"

/* One attempt at a job. */
exemplar_status exm_cl_sums(exm_opencl *opencl, exm_job *job);

#endif
