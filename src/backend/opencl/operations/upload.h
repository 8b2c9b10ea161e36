/* Builds the buffers of cl/common.cl on the host, and sends them. Whatever is launched after a call
 * finds its data on the device. */
#ifndef EXM_BACKEND_OPENCL_OPERATIONS_UPLOAD_H
#define EXM_BACKEND_OPENCL_OPERATIONS_UPLOAD_H

#include "backend/opencl/state/state.h"

/* Gives the slice of that number, and uploads its ground rows unless they are there. */
exemplar_status exm_upload_slice(exm_opencl *opencl, size_t number, exm_slice **slice);

/* Uploads its weights, caps and distance errors unless they are there. */
exemplar_status exm_upload_terms(exm_opencl *opencl, const exm_terms *terms, exm_slice *slice);

/* Whether that may take a kernel of cl/scan.cl. */
bool exm_may_lower(const exm_opencl *opencl, const exm_terms *terms);

/* With `in_order` the chunk goes through the kernels' queue. Else it goes beside that and is waited
 * for, and no kernel may be reading the buffer. */
exemplar_status exm_upload_chunk(exm_opencl *opencl, const exm_sets *sets,
                                 const exm_ranked_set *ranked, const exm_chunk *chunk,
                                 bool in_order, exm_set_buffer *to);

#endif
