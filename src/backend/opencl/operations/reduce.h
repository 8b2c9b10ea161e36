/* Adds up the rows of the work matrix with CLBlast's GEMV.
 *
 * GEMV sums each output serially in the working precision, so it gets short rows. A column-major
 * matrix of h rows and p * t columns is also one of h * p rows and t columns, so a single call
 * gives p pieces of each row's sum. The host adds those in double precision. */
#ifndef EXM_BACKEND_OPENCL_OPERATIONS_REDUCE_H
#define EXM_BACKEND_OPENCL_OPERATIONS_REDUCE_H

#include "backend/opencl/state/state.h"

typedef struct {
    size_t sets, columns; /* of the work matrix, which has EXM_SUMS rows for each set */
    size_t pieces, terms;
} exm_reduction;

/* Reserves the buffers, opencl->work among them. Call it before the kernel is enqueued. */
exemplar_status exm_reduce_prepare(exm_opencl *opencl, size_t sets, size_t columns,
                                   exm_reduction *reduction);

/* Submits the launch with its reduction. Once collected, the result is added to the given sets'
 * sums. */
exemplar_status exm_reduce_submit(exm_opencl *opencl, const exm_reduction *reduction, double work,
                                  const exm_ranked_set *sets, exm_sums *sums);

#endif
