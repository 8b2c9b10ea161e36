/* Runs every kernel of cl/scan.cl on a small matrix of whole numbers, beside plain loops. */
#ifndef EXM_BACKEND_OPENCL_PROBES_SCANS_H
#define EXM_BACKEND_OPENCL_PROBES_SCANS_H

#include "backend/opencl/state/state.h"

/* Tells whether the back end's group for scans builds, launches and gives the right answers. */
exemplar_status exm_probe_scans(const exm_opencl *asker, bool *works);

#endif
