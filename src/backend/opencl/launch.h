/* Launches a kernel on one chunk of sets. A launcher holds the built kernel, and serves all the
 * launches of that chunk. */
#ifndef EXM_OPENCL_LAUNCH_H
#define EXM_OPENCL_LAUNCH_H

#include "backend/opencl/state.h"

typedef struct {
    cl_kernel kernel;
    exm_block block;
    const exm_job *job;
} exm_launcher;

/* This and exm_launch() set opencl->shape_failed where a smaller tile may work. Call
 * exm_launcher_close() whether or not this succeeds. */
exemplar_status exm_launcher_open(exm_opencl *opencl, const exm_job *job, const exm_chunk *chunk,
                                  exm_launcher *launcher);
void exm_launcher_close(exm_launcher *launcher);

/* Enqueues the kernel on some rows of the slice, which start on a block unless the job wants
 * distances or it is the cell kernel. It fills opencl->work. */
exemplar_status exm_launch(exm_opencl *opencl, const exm_launcher *launcher, const exm_slice *slice,
                           exm_row_list rows, const exm_chunk *chunk, const exm_set_buffer *sets);

#endif
