/* Launches a kernel on one chunk of sets. A launcher holds the built kernel, and serves all the
 * launches of that chunk. */
#ifndef EXM_BACKEND_OPENCL_OPERATIONS_LAUNCH_H
#define EXM_BACKEND_OPENCL_OPERATIONS_LAUNCH_H

#include "backend/opencl/state/kernel.h"

typedef struct {
    exm_kernel kernel;
    exm_block block;
    const exm_job *job;
    bool emits; /* it writes distances, not their sums */
    size_t lanes;
} exm_launcher;

/* This and exm_launch() set opencl->shape_failed where a smaller tile may work. Call
 * exm_launcher_close() whether or not this succeeds. */
exemplar_status exm_launcher_open(exm_opencl *opencl, const exm_job *job, bool emits,
                                  const exm_chunk *chunk, exm_launcher *launcher);
void exm_launcher_close(exm_launcher *launcher);

/* Enqueues the kernel on some rows of the slice, which start on a block unless it emits
 * or it is the cell kernel. It fills opencl->work. */
exemplar_status exm_launch(exm_opencl *opencl, const exm_launcher *launcher, const exm_slice *slice,
                           exm_row_list rows, const exm_chunk *chunk, const exm_set_buffer *sets);

/* The rows of the next launch. Launches are of about equal size, and as large as time, the grid and
 * `by_memory` allow. Time always allows enough to fill the device. A row takes `row_work`
 * multiply-adds. */
size_t exm_launch_rows(const exm_opencl *opencl, const exm_launcher *launcher, size_t by_memory,
                       size_t rows_left, double row_work);

#endif
