/* Builds the buffers of cl/common.cl on the host, and sends them. Each call returns once the data
 * is on the device, whatever the kernels' queue is doing. */
#ifndef EXM_OPENCL_UPLOAD_H
#define EXM_OPENCL_UPLOAD_H

#include "backend/opencl/state.h"

/* Gives the slice of that number, and uploads its ground rows unless they are there. */
exemplar_status exm_upload_slice(exm_opencl *opencl, size_t number, exm_slice **slice);

/* Uploads its weights, caps and slacks unless they are there. */
exemplar_status exm_upload_terms(exm_opencl *opencl, const exm_terms *terms, exm_slice *slice);

exemplar_status exm_upload_chunk(exm_opencl *opencl, const exm_sets *sets,
                                 const exm_ranked_set *ranked, const exm_chunk *chunk,
                                 exm_set_buffer *to);

#endif
