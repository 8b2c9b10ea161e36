/* Cuts the rounds of a job for `lists` into the tasks of a batch. */
#ifndef EXM_BACKEND_OPENCL_LISTS_ROUNDS_H
#define EXM_BACKEND_OPENCL_LISTS_ROUNDS_H

#include "backend/opencl/lists/batch.h"

/* How many lists each query gets on the device; see results.h. */
size_t exm_list_copies(const exm_list_batch *batch);

/* About how many pairs its tasks have. */
size_t exm_pairs_needed(const exm_list_batch *batch);

/* When it returns, all the tasks have been submitted. */
exemplar_status exm_run_rounds(exm_list_batch *batch);

/* Whether the job reads or writes its members' lists too. */
static inline bool exm_uses_member_lists(const exm_list_job *job)
{
    return job->mutual_rounds > 0 || job->searched;
}

#endif
