/* The operation `lists` on an OpenCL device. Both functions are for the back end's current maker.
 */
#ifndef EXM_BACKEND_OPENCL_LISTS_LISTS_H
#define EXM_BACKEND_OPENCL_LISTS_LISTS_H

#include "backend/opencl/state/state.h"

/* The host keeps the jobs that are too small for a launch, and those whose distances a device could
 * not give to the bit. Those are floats that are centred in each cell, the polynomial, a
 * precomputed matrix, and mixed rows on a device without double precision. */
bool exm_cl_takes_lists(exm_opencl *opencl, const exm_list_job *job);

/* It may be called again after a failure. */
exemplar_status exm_cl_run_lists(exm_opencl *opencl, const exm_list_job *job);

#endif
