/* Finds the lengths of rows. Each row is first divided by its largest magnitude, so no square
 * overflows or vanishes. */
#include "metric/lengths.h"

#include "base/parallel.h"
#include "base/sizes.h"

#include <math.h>

/* The mean of the row over its largest magnitude. It is exact for a constant row. */
static double mean_of(const exm_matrix *matrix, size_t row, double largest)
{
    const size_t columns = matrix->view.columns;
    double strip[EXM_STRIP], base, sum = 0;
    exm_matrix_read(matrix, row, 0, 1, &base);
    for (size_t first = 0; first < columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, columns - first);
        exm_matrix_read(matrix, row, first, width, strip);
        for (size_t c = 0; c < width; c++)
            sum += strip[c] / largest - base / largest;
    }
    return base / largest + sum / (double)columns;
}

static exm_length length_of(const exm_matrix *matrix, size_t row, bool less_mean)
{
    const size_t columns = matrix->view.columns;
    double strip[EXM_STRIP], largest = 0, square = 0;
    for (size_t first = 0; first < columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, columns - first);
        exm_matrix_read(matrix, row, first, width, strip);
        for (size_t c = 0; c < width; c++)
            largest = fabs(strip[c]) > largest ? fabs(strip[c]) : largest;
    }
    if (largest == 0)
        return (exm_length){1, 0};
    /* A power of two divides without rounding, which a large mean would magnify. */
    largest = less_mean ? ldexp(1, ilogb(largest)) : largest;
    const double mean = less_mean ? mean_of(matrix, row, largest) : 0;
    for (size_t first = 0; first < columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, columns - first);
        exm_matrix_read(matrix, row, first, width, strip);
        double part = 0;
        for (size_t c = 0; c < width; c++)
            part += (strip[c] / largest - mean) * (strip[c] / largest - mean);
        square += part;
    }
    return (exm_length){largest, square > 0 ? 1 / sqrt(square) : 0, mean};
}

typedef struct {
    const exm_matrix *matrix;
    exm_length *lengths;
    bool less_means;
} measuring;

static void measure_rows(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const measuring *work = context;
    const exemplar_matrix *view = &work->matrix->view;
    const size_t step = exm_rows_per_task(view->columns);
    for (size_t row = task * step; row < min_size((task + 1) * step, view->rows); row++)
        work->lengths[row] = length_of(work->matrix, row, work->less_means);
}

exm_length *exm_find_lengths(const exm_matrix *matrix, const exm_traits *traits, unsigned threads,
                             exm_arena *arena)
{
    const exemplar_matrix *view = &matrix->view;
    exm_length *lengths = exm_take(arena, view->rows, sizeof *lengths);
    if (lengths)
        exm_parallel(threads, divide_up(view->rows, exm_rows_per_task(view->columns)), measure_rows,
                     &(measuring){matrix, lengths, exm_is(traits, EXM_LESS_MEANS)});
    return lengths;
}
