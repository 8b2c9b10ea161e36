/* Tries a job again when a smaller plan, a shorter launch or a smaller shape may work. */
#ifndef EXM_BACKEND_OPENCL_STATE_RETRIES_H
#define EXM_BACKEND_OPENCL_STATE_RETRIES_H

#include "backend/opencl/state/state.h"

/* It may be called again after a failure, when all buffers have been released. */
typedef exemplar_status exm_attempt(exm_opencl *opencl, void *job);

/* After a failure, opencl->shape_failed tells whether the last shape that it tried may be to blame.
 */
exemplar_status exm_run_with_retries(exm_opencl *opencl, exm_attempt *run, void *job);

/* Moves on to the next shape for scans, or for the lists of opencl->maker, and notes that. Returns
 * false if there is none. */
bool exm_take_smaller_shape(exm_opencl *opencl, exm_purpose purpose);

#endif
