/* Finds the middle of a ground set, one strip of columns at a time. The centre comes from a sample,
 * and the mean from all the rows. */
#include "ground/centre.h"

#include "base/memory.h"
#include "base/order.h"
#include "base/parallel.h"
#include "base/sizes.h"
#include "base/total.h"
#include "ground/fetch.h"

enum { CENTRE_SAMPLE = 1024 };

typedef struct {
    exm_ground *ground;
    exm_sets sample;
} centring;

/* One outlier can take a mean far from all other rows. Where the middle seven of nine rows show
 * that it has, their median takes its place. */
static void resist_outliers(const centring *work, size_t first, size_t width)
{
    enum { ROWS = 9, FAR = 64 };
    const exm_row_list *rows = &work->sample.members;
    double strips[ROWS][EXM_STRIP], *centre = work->ground->centre + first;
    for (size_t i = 0; i < ROWS; i++)
        exm_matrix_read(&work->sample.source, exm_listed_row(rows, i * rows->count / ROWS), first,
                        width, strips[i]);
    for (size_t c = 0; c < width; c++) {
        double column[ROWS];
        for (size_t i = 0; i < ROWS; i++)
            column[i] = strips[i][c];
        const double median = exm_nth_largest(column, ROWS, ROWS / 2);
        const double high = exm_nth_largest(column, ROWS, 1),
                     low = exm_nth_largest(column, ROWS, ROWS - 2);
        if (high > low && fabs(centre[c] - median) > FAR * (high - low))
            centre[c] = median;
    }
}

/* Each column's mean over a sample, rounded to a quarter or so of its spread. Being round, it keeps
 * whole numbers whole and sparse columns sparse, and sums of their products exact. */
static void centre_strip(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const centring *work = context;
    const exm_ground *ground = work->ground;
    const exm_row_list *rows = &work->sample.members;
    const size_t first = task * EXM_STRIP, width = min_size(EXM_STRIP, ground->columns - first);
    const size_t sample = rows->count;
    double base[EXM_STRIP], strip[EXM_STRIP], sums[EXM_STRIP] = {0}, squares[EXM_STRIP] = {0};
    exm_matrix_read(&work->sample.source, exm_listed_row(rows, 0), first, width, base);
    for (size_t i = 0; i < sample; i++) {
        exm_matrix_read(&work->sample.source, exm_listed_row(rows, i), first, width, strip);
        for (size_t c = 0; c < width; c++) {
            const double offset = strip[c] - base[c];
            sums[c] += offset;
            squares[c] += offset * offset;
        }
    }
    for (size_t c = 0; c < width; c++) {
        const double offset = sums[c] / (double)sample, mean = base[c] + offset;
        const double variance = squares[c] / (double)sample - offset * offset;
        const double grid = variance > 0 ? ldexp(1, ilogb(sqrt(variance)) - 1) : 0;
        ground->centre[first + c] = grid > 0 ? round(mean / grid) * grid : mean;
    }
    if (sample == CENTRE_SAMPLE)
        resist_outliers(work, first, width);
}

exemplar_status exm_find_centre(exm_ground *ground, unsigned threads)
{
    const size_t count = min_size(ground->all_rows, CENTRE_SAMPLE);
    size_t rows[CENTRE_SAMPLE];
    for (uint64_t i = 0; i < count; i++)
        rows[i] = (size_t)(i * ground->all_rows / count);
    EXM_SCRATCH(scratch);
    centring work = {ground, exm_sets_of_rows(ground, rows, count)};
    work.sample.source.is_ground = true;
    EXM_TRY(exm_fetch(&work.sample, ground, &scratch));
    exm_parallel(threads, divide_up(ground->columns, EXM_STRIP), centre_strip, &work);
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_ground *ground;
    const exm_matrix *matrix;
    const double *centre;
    exm_total *totals;
} averaging;

static void average_strip(void *context, size_t task, unsigned thread)
{
    static const double origin[EXM_STRIP];
    (void)thread;
    const averaging *work = context;
    const exm_ground *ground = work->ground;
    const size_t first = task * EXM_STRIP;
    const size_t width = min_size(EXM_STRIP, exm_matrix_columns(work->matrix) - first);
    const double *centre = work->centre ? work->centre + first : origin;
    double strip[EXM_STRIP], highs[EXM_STRIP] = {0}, lows[EXM_STRIP] = {0};
    for (size_t row = 0; row < ground->rows; row++) {
        const double weight = exm_weight(ground, row);
        exm_matrix_read(work->matrix, row, first, width, strip);
#pragma omp simd
        for (size_t c = 0; c < width; c++)
            two_sum(&highs[c], &lows[c], weight * (strip[c] - centre[c]));
    }
    for (size_t c = 0; c < width; c++)
        work->totals[first + c] = (exm_total){highs[c], lows[c]};
}

exemplar_status exm_weighted_mean(const exm_ground *ground, const exm_matrix *matrix,
                                  const double *centre, unsigned threads, double *mean)
{
    const size_t columns = exm_matrix_columns(matrix);
    EXM_SCRATCH(scratch);
    averaging work = {ground, matrix, centre, exm_take(&scratch, columns, sizeof(exm_total))};
    EXM_TRY(scratch.status);
    exm_parallel(threads, divide_up(columns, EXM_STRIP), average_strip, &work);
    EXM_TRY(exm_ranks_add_totals(ground->ranks, work.totals, columns));
    for (size_t c = 0; c < columns; c++)
        mean[c] = (centre ? centre[c] : 0) + total_value(work.totals[c]) / ground->total_weight;
    return EXEMPLAR_OK;
}
