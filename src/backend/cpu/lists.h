/* The operation `lists` on the host's cores, which the CPU and the OpenCL back ends share. It works
 * in single precision, and stores no more distances than one tile has. */
#ifndef EXM_BACKEND_CPU_LISTS_H
#define EXM_BACKEND_CPU_LISTS_H

#include "backend/table/backend.h"

exemplar_status exm_host_lists(exm_backend *backend, const exm_list_job *job);

#endif
