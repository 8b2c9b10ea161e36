/* Adds up the ground rows' second moments, and finds their leading eigenvectors by subspace
 * iteration. Those need not be accurate: poor axes only loosen the bounds that use them. */
#include "shortcuts/axes.h"

#include "base/parallel.h"
#include "base/random.h"
#include "base/sizes.h"

#include <string.h>

/* The stride of a block's columns is no power of two, so that they do not share cache sets. */
enum { STRIDE = EXM_MOMENT_ROWS + 16, ROWS_PER_TASK = 64, ITERATIONS = 5 };

size_t exm_axes_bytes(const exm_ground *ground)
{
    const size_t width = round_up(ground->columns, EXM_WIDEST_PANEL);
    return times(width, width * (sizeof(double) + 2 * sizeof(float)) + STRIDE * sizeof(float));
}

typedef struct {
    const exm_axes *axes;
    size_t first, count; /* the rows of the block */
    float *block;        /* column-major */
    float *panels;       /* one for each thread */
    double *sums;        /* width x width */
    double *old, *next;  /* count x width */
} moment_work;

static void pack_some(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const moment_work *work = context;
    const size_t at = task * ROWS_PER_TASK;
    float norms[ROWS_PER_TASK];
    work->axes->pack(
        &work->axes->scaling, &work->axes->problem->ground.matrix,
        (exm_row_list){NULL, work->first + at, min_size(ROWS_PER_TASK, work->count - at)},
        (exm_packed){work->block + at, EXEMPLAR_FP32, STRIDE, norms});
}

/* Adds the block to a few columns of the sums, down to the diagonal. The longest come first. */
static void add_columns(void *context, size_t task, unsigned thread)
{
    const moment_work *work = context;
    const exm_axes *axes = work->axes;
    const size_t lanes = axes->kernels->panel_rows, end = axes->width - task * lanes;
    float *panel = work->panels + thread * lanes * EXM_MOMENT_ROWS;
    for (size_t i = 0; i < work->count; i++) {
        const float weight = (float)exm_weight(&axes->problem->ground, work->first + i);
        for (size_t c = 0; c < lanes; c++)
            panel[i * lanes + c] = weight * work->block[(end - lanes + c) * STRIDE + i];
    }
    for (size_t top = 0; top < end; top += EXM_LEFT_ROWS) {
        float tile[EXM_LEFT_ROWS * EXM_WIDEST_PANEL];
        axes->kernels->multiply(work->block + top * STRIDE, STRIDE, work->count, panel, tile);
        for (size_t i = 0; i < EXM_LEFT_ROWS; i++)
            for (size_t c = 0; c < lanes; c++)
                work->sums[(top + i) * axes->width + end - lanes + c] += tile[i * lanes + c];
    }
}

static exemplar_status add_moments(moment_work *work, exm_axes *axes)
{
    const exm_ground *ground = &axes->problem->ground;
    const unsigned threads = axes->problem->setup.threads;
    const size_t width = axes->width;
    for (; work->first < ground->rows; work->first += EXM_MOMENT_ROWS) {
        work->count = min_size(EXM_MOMENT_ROWS, ground->rows - work->first);
        exm_parallel(threads, divide_up(work->count, ROWS_PER_TASK), pack_some, work);
        exm_parallel(threads, width / axes->kernels->panel_rows, add_columns, work);
        EXM_TRY(exm_progress_report(axes->problem->progress,
                                    (double)work->first / (double)ground->rows / 2));
    }
    for (size_t i = 0; i < width; i++) {
        for (size_t j = 0; j <= i; j++) {
            const double mean = work->sums[j * width + i] / ground->total_weight;
            work->sums[i * width + j] = work->sums[j * width + i] = mean;
            axes->moments[i * width + j] = (float)(j < i ? 2 * mean : mean);
        }
        axes->trace += work->sums[i * width + i];
    }
    return EXEMPLAR_OK;
}

static double dot(const double *x, const double *y, size_t count)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t c = 0; c < count; c++)
        sum += x[c] * y[c];
    return sum;
}

static void apply_moments(void *context, size_t column, unsigned thread)
{
    (void)thread;
    const moment_work *work = context;
    const size_t width = work->axes->width;
    for (size_t a = 0; a < work->axes->count; a++)
        work->next[a * width + column] =
            dot(work->sums + column * width, work->old + a * width, width);
}

/* Gram-Schmidt, twice over. An axis of which only rounding errors are left becomes 0. */
static void orthonormalise(double *all, size_t count, size_t width)
{
    for (double *own = all; own < all + count * width; own += width) {
        const double before = dot(own, own, width);
        for (size_t step = 0, earlier = (size_t)(own - all) / width; step < 2 * earlier; step++) {
            const double *other = all + step % earlier * width, share = dot(own, other, width);
            for (size_t c = 0; c < width; c++)
                own[c] -= share * other[c];
        }
        const double after = dot(own, own, width);
        const double factor = after > fmax(1e-20 * before, 1e-200) ? 1 / sqrt(after) : 0;
        for (size_t c = 0; c < width; c++)
            own[c] *= factor;
    }
}

exemplar_status exm_axes_find(exm_axes *axes, const exemplar_problem *problem, size_t count,
                              exm_arena *arena)
{
    const exm_isa *isa;
    EXM_TRY(exm_choose_isa(&isa));
    const size_t width = round_up(problem->ground.columns, EXM_WIDEST_PANEL);
    *axes = (exm_axes){problem,
                       exm_scaling_of(&problem->ground, EXEMPLAR_FP32),
                       exm_products(isa),
                       exm_packer(isa),
                       count,
                       width};
    axes->forward = exm_take(arena, count, width * sizeof(float));
    axes->back = exm_take(arena, count, width * sizeof(float));
    axes->moments = exm_take_zeros(arena, width, width * sizeof(float));
    EXM_SCRATCH(scratch);
    moment_work work = {axes,
                        .block = exm_take_zeros(&scratch, width, STRIDE * sizeof(float)),
                        exm_take(&scratch, problem->setup.threads,
                                 axes->kernels->panel_rows * EXM_MOMENT_ROWS * sizeof(float)),
                        exm_take_zeros(&scratch, width, width * sizeof(double)),
                        exm_take(&scratch, count, width * sizeof(double)),
                        exm_take(&scratch, count, width * sizeof(double))};
    EXM_TRY(arena->status ? arena->status : scratch.status);
    EXM_TRY(add_moments(&work, axes));

    exm_random random = {0};
    for (size_t at = 0; at < count * width; at++)
        work.next[at] = exm_random_unit(&random) - 0.5;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        memcpy(work.old, work.next, count * width * sizeof(double));
        exm_parallel(problem->setup.threads, width, apply_moments, &work);
        orthonormalise(work.next, count, width);
    }
    for (size_t at = 0; at < count * width; at++)
        axes->forward[at] = axes->back[at % width * count + at / width] = (float)work.next[at];
    return EXEMPLAR_OK;
}
