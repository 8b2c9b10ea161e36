/* The operation `lists` on an OpenCL device. The host takes the jobs that are too small to be worth
 * a launch, and those whose lists must be the same on every back end. */
#ifndef EXM_BACKEND_OPENCL_OPERATIONS_LISTS_H
#define EXM_BACKEND_OPENCL_OPERATIONS_LISTS_H

#include "backend/opencl/state/state.h"

bool exm_cl_takes_lists(const exm_opencl *opencl, const exm_list_job *job);

/* It may be called again after a failure, since no entry enters a list twice. */
exemplar_status exm_cl_run_lists(exm_opencl *opencl, const exm_list_job *job);

#endif
