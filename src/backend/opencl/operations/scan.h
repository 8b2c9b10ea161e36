/* The operation `scan` on an OpenCL device. It works in the buffers of the plan, and keeps its
 * neighbour lists in what the budget leaves beside them. */
#ifndef EXM_BACKEND_OPENCL_OPERATIONS_SCAN_H
#define EXM_BACKEND_OPENCL_OPERATIONS_SCAN_H

#include "backend/opencl/state/state.h"

/* There must be a plan. */
exm_scan_room exm_cl_scan_room(const exm_opencl *opencl);

exemplar_status exm_cl_run_scan(exm_opencl *opencl, const exm_scan *job);

#endif
