/* Adds up the rows of the work matrix with CLBlast's GEMV. The matrix is multiplied by a vector of
 * ones, and only the short result is read back. */
#include "backend/opencl/reduce.h"

#include "backend/opencl/buffers.h"
#include "backend/opencl/clblast_cache.h"
#include "base/sizes.h"

#include <clblast_c.h>

#define REDUCING "adding up the work matrix"

static exemplar_type sum_type(const exm_opencl *opencl)
{
    return exm_sum_type(opencl->size.precision);
}

static exemplar_status fill(exm_opencl *opencl, const exm_buffer *buffer, size_t first,
                            size_t count, double value)
{
    const size_t real = exm_type_size(sum_type(opencl));
    const float single = (float)value;
    const void *pattern = real == sizeof value ? (const void *)&value : (const void *)&single;
    return count == 0 ? EXEMPLAR_OK
                      : exm_cl(clEnqueueFillBuffer(opencl->queue, buffer->memory, pattern, real,
                                                   first * real, count * real, 0, NULL,
                                                   exm_next_event(&opencl->events)),
                               REDUCING);
}

/* CLBlast prints the errors that it meets, so every buffer is first used, and thus allocated, here.
 */
exemplar_status exm_reduce_prepare(exm_opencl *opencl, size_t sets, size_t columns,
                                   exm_reduction *reduction)
{
    const size_t real = exm_type_size(sum_type(opencl)), height = EXM_SUMS * sets;
    const size_t pieces = divide_up(columns, EXM_REDUCED_TERMS), terms = divide_up(columns, pieces);
    *reduction = (exm_reduction){sets, columns, pieces, terms};
    if (!opencl->ones.memory) {
        EXM_TRY(exm_reserve(opencl, &opencl->ones, EXM_REDUCED_TERMS * real));
        EXM_TRY(fill(opencl, &opencl->ones, 0, EXM_REDUCED_TERMS, 1));
    }
    EXM_TRY(exm_reserve(opencl, &opencl->work, height * pieces * terms * real));
    EXM_TRY(exm_reserve(opencl, &opencl->pieces, height * pieces * real));
    EXM_TRY(fill(opencl, &opencl->work, height * columns, height * (pieces * terms - columns), 0));
    /* CLBlast multiplies y by beta even when beta is 0, so a stale NaN would survive. */
    return fill(opencl, &opencl->pieces, 0, height * pieces, 0);
}

exemplar_status exm_reduce_enqueue(exm_opencl *opencl, const exm_reduction *reduction)
{
    const size_t height = EXM_SUMS * reduction->sets * reduction->pieces;
    cl_mem work = opencl->work.memory, ones = opencl->ones.memory, pieces = opencl->pieces.memory;
    cl_event *event = exm_next_event(&opencl->events);
    exm_clblast_enter();
    const CLBlastStatusCode code =
        sum_type(opencl) == EXEMPLAR_FP64
            ? CLBlastDgemv(CLBlastLayoutColMajor, CLBlastTransposeNo, height, reduction->terms, 1,
                           work, 0, height, ones, 0, 1, 0, pieces, 0, 1, &opencl->queue, event)
            : CLBlastSgemv(CLBlastLayoutColMajor, CLBlastTransposeNo, height, reduction->terms, 1,
                           work, 0, height, ones, 0, 1, 0, pieces, 0, 1, &opencl->queue, event);
    exm_clblast_leave();
    return exm_cl((cl_int)code, REDUCING " with CLBlast");
}

exemplar_status exm_reduce_collect(exm_opencl *opencl, const exm_reduction *reduction,
                                   const exm_ranked_set *sets, exm_sums *sums)
{
    const exemplar_type type = sum_type(opencl);
    const size_t count = reduction->sets, height = EXM_SUMS * count;
    const size_t bytes = height * reduction->pieces * exm_type_size(type);
    EXM_TRY(exm_reserve_staging(opencl, bytes));
    EXM_TRY(exm_cl(clEnqueueReadBuffer(opencl->queue, opencl->pieces.memory, CL_TRUE, 0, bytes,
                                       opencl->staging, 0, NULL, NULL),
                   "waiting for a kernel's results"));
    EXM_TRY(exm_events_check(&opencl->events));
    for (size_t piece = 0; piece < reduction->pieces; piece++)
        for (size_t j = 0, at = piece * height; j < count; j++, at++) {
            exm_sums *own = &sums[sets[j].set];
            own->gain += exm_load_real(opencl->staging, type, at);
            own->loss += exm_load_real(opencl->staging, type, at + count);
            own->gain_error += exm_load_real(opencl->staging, type, at + 2 * count);
        }
    return EXEMPLAR_OK;
}
