/* The descent that may end a job for `lists`, on the host's cores. */
#ifndef EXM_BACKEND_CPU_DESCENT_H
#define EXM_BACKEND_CPU_DESCENT_H

#include "backend/table/backend.h"

/* All lists must hold what the job's rounds find. With ranks, `member_lists` has only the job's own
 * lists, of which the first has that number. The ranks then show each other whom their members
 * list. */
exemplar_status exm_host_descend_among(const exm_list_job *job, exm_ranks *ranks, size_t first,
                                       unsigned threads);

static inline exemplar_status exm_host_descend(const exm_list_job *job, unsigned threads)
{
    return exm_host_descend_among(job, NULL, 0, threads);
}

/* Writes the queries' positions by their nearest sets. Those that follow each other then try much
 * the same rows. */
exemplar_status exm_order_of_descent(const exm_list_job *job, unsigned threads, uint32_t *order);

#endif
