/* The middle of a ground set. */
#include "core/centre.h"

#include "core/parallel.h"
#include "core/sizes.h"
#include "core/total.h"

enum { CENTRE_SAMPLE = 1024 };

/* Each column's mean over a sample, rounded to a quarter or so of its spread. Being round, it keeps
 * whole numbers whole and sparse columns sparse, and sums of their products exact. */
static void centre_strip(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const exm_ground *ground = context;
    const size_t first = task * EXM_STRIP, width = min_size(EXM_STRIP, ground->columns - first);
    const size_t sample = min_size(ground->rows, CENTRE_SAMPLE);
    double base[EXM_STRIP], strip[EXM_STRIP], sums[EXM_STRIP] = {0}, squares[EXM_STRIP] = {0};
    exm_matrix_read(&ground->matrix, 0, first, width, base);
    for (uint64_t i = 0; i < sample; i++) {
        exm_matrix_read(&ground->matrix, (size_t)(i * ground->rows / sample), first, width, strip);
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
}

void exm_find_centre(exm_ground *ground, unsigned threads)
{
    exm_parallel(threads, divide_up(ground->columns, EXM_STRIP), centre_strip, ground);
}

typedef struct {
    const exm_ground *ground;
    const exm_matrix *matrix;
    const double *centre;
    double *mean;
} averaging;

static void average_strip(void *context, size_t task, unsigned thread)
{
    static const double origin[EXM_STRIP];
    (void)thread;
    const averaging *work = context;
    const exm_ground *ground = work->ground;
    const size_t first = task * EXM_STRIP;
    const size_t width = min_size(EXM_STRIP, work->matrix->view.columns - first);
    const double *centre = work->centre ? work->centre + first : origin;
    exm_total totals[EXM_STRIP] = {{0}};
    double strip[EXM_STRIP];
    for (size_t row = 0; row < ground->rows; row++) {
        const double weight = exm_weight(ground, row);
        exm_matrix_read(work->matrix, row, first, width, strip);
        for (size_t c = 0; c < width; c++)
            total_add(&totals[c], weight * (strip[c] - centre[c]));
    }
    for (size_t c = 0; c < width; c++)
        work->mean[first + c] = centre[c] + total_value(totals[c]) / ground->total_weight;
}

void exm_weighted_mean(const exm_ground *ground, const exm_matrix *matrix, const double *centre,
                       unsigned threads, double *mean)
{
    exm_parallel(threads, divide_up(matrix->view.columns, EXM_STRIP), average_strip,
                 &(averaging){ground, matrix, centre, mean});
}
