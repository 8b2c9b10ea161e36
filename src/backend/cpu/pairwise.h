/* The CPU back end for the metrics that the micro-kernels cannot compute. It takes one pair at a
 * time, in double precision. */
#ifndef EXM_BACKEND_CPU_PAIRWISE_H
#define EXM_BACKEND_CPU_PAIRWISE_H

#include "backend/table/backend.h"

exemplar_status exm_pairwise_open(const exm_setup *setup, exm_backend **backend);

#endif
