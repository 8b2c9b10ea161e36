/* The descent that may end a job for `lists`, on the host's cores. */
#ifndef EXM_BACKEND_CPU_DESCENT_H
#define EXM_BACKEND_CPU_DESCENT_H

#include "backend/table/backend.h"

/* All lists must hold what the job's rounds find. */
exemplar_status exm_host_descend(const exm_list_job *job, unsigned threads);

/* Writes the queries' positions by their nearest sets. Those that follow each other then try much
 * the same rows. */
exemplar_status exm_order_of_descent(const exm_list_job *job, unsigned threads, uint32_t *order);

#endif
