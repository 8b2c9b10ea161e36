/* The descent that may end a job for `lists`, on a device that holds all its rows and lists. */
#ifndef EXM_BACKEND_OPENCL_LISTS_DESCENT_H
#define EXM_BACKEND_OPENCL_LISTS_DESCENT_H

#include "backend/opencl/lists/batch.h"

/* The batch's lists are sorted, and hold what the job's rounds find. */
exemplar_status exm_cl_descend(exm_list_batch *batch);

#endif
