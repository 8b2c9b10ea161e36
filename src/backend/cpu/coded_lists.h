/* The operation `lists` for coded rows, on the host's cores. Unlike with floats, a member may be
 * offered to a list more than once. */
#ifndef EXM_BACKEND_CPU_CODED_LISTS_H
#define EXM_BACKEND_CPU_CODED_LISTS_H

#include "backend/table/backend.h"

/* The queries and the members are coded rows. */
exemplar_status exm_coded_lists(const exm_list_job *job, unsigned threads);

#endif
