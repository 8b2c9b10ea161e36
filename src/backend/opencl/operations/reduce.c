/* Adds up the rows of the work matrix with CLBlast's GEMV. The matrix is multiplied by a vector of
 * ones, and only the short result is read back. */
#include "backend/opencl/operations/reduce.h"

#include "backend/opencl/driver/clblast_cache.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/queue.h"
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
    return exm_queue_fill(opencl, buffer, pattern, real, first, count);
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

static exemplar_status multiply(exm_opencl *opencl, const exm_reduction *reduction)
{
    const size_t height = EXM_SUMS * reduction->sets * reduction->pieces;
    cl_mem work = opencl->work.memory, ones = opencl->ones.memory, pieces = opencl->pieces.memory;
    cl_event *event = exm_next_event(&opencl->events, true);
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

typedef struct {
    exm_reduction reduction;
    exemplar_type type;
    const void *pieces;
    const exm_ranked_set *sets;
    exm_sums *sums;
} results;

static exemplar_status collect(const void *context)
{
    const results *own = context;
    const size_t count = own->reduction.sets, height = EXM_SUMS * count;
    for (size_t piece = 0; piece < own->reduction.pieces; piece++)
        for (size_t j = 0, at = piece * height; j < count; j++, at++) {
            exm_sums *sums = &own->sums[own->sets[j].set];
            sums->gain += exm_load_real(own->pieces, own->type, at);
            sums->loss += exm_load_real(own->pieces, own->type, at + count);
            sums->gain_error += exm_load_real(own->pieces, own->type, at + 2 * count);
        }
    return EXEMPLAR_OK;
}

exemplar_status exm_reduce_submit(exm_opencl *opencl, const exm_reduction *reduction, double work,
                                  const exm_ranked_set *sets, exm_sums *sums)
{
    const size_t bytes =
        EXM_SUMS * reduction->sets * reduction->pieces * exm_type_size(sum_type(opencl));
    results *own = exm_queue_memory(opencl, 1, sizeof *own);
    void *pieces = exm_queue_memory(opencl, bytes, 1);
    EXM_TRY(opencl->staging.status);
    *own = (results){*reduction, sum_type(opencl), pieces, sets, sums};
    EXM_TRY(multiply(opencl, reduction));
    EXM_TRY(exm_queue_read(opencl, &opencl->pieces, 0, bytes, pieces));
    return exm_submit(opencl, work, collect, own);
}
