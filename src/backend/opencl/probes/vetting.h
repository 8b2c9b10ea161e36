/* Lets a back end use a shape for scans or lists only after a probe has seen it work on that very
 * device. A shape that fails gives way to the next, with a note. */
#ifndef EXM_BACKEND_OPENCL_PROBES_VETTING_H
#define EXM_BACKEND_OPENCL_PROBES_VETTING_H

#include "backend/opencl/state/state.h"

/* It fails if no group works. */
exemplar_status exm_vet_scans(exm_opencl *opencl);

/* The same for opencl->maker, whose form of byte products it chooses too. If no shape works, the
 * host has to make the lists. */
exemplar_status exm_vet_lists(exm_opencl *opencl, bool *is_usable);

/* The form of cl/byte_products.cl that is worth a probe beside the plain one, or the plain one. */
exm_products exm_fast_products(const exm_cl_device *device, const exm_list_shape *shape);

#endif
