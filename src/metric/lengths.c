/* Finds the lengths of rows. Each row is first divided by its largest magnitude, so no square
 * overflows or vanishes. */
#include "metric/lengths.h"

#include "base/parallel.h"
#include "base/sizes.h"

#include <math.h>

enum { ROWS_AT_ONCE = 4 };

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

/* Gives all of a row's length but its factor, which is 1 so far. */
static exm_length start_length(const exm_matrix *matrix, size_t row, bool less_mean)
{
    static const double origin[EXM_STRIP];
    const size_t columns = matrix->view.columns;
    double strip[EXM_STRIP], largest = 0;
    for (size_t first = 0; first < columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, columns - first);
        exm_matrix_read(matrix, row, first, width, strip);
        exm_strips(exm_widest_isa())->scan(strip, width, 1, origin, &largest);
    }
    if (largest == 0)
        return (exm_length){1, 1};
    /* A power of two divides without rounding, which a large mean would magnify. */
    largest = less_mean ? ldexp(1, ilogb(largest)) : largest;
    return (exm_length){largest, 1, less_mean ? mean_of(matrix, row, largest) : 0};
}

/* A row's squares are added one by one, so several rows go side by side. */
static void find_factors(const exm_matrix *matrix, size_t first_row, size_t count,
                         exm_length *lengths)
{
    const size_t columns = matrix->view.columns;
    double strips[ROWS_AT_ONCE][EXM_STRIP], squares[ROWS_AT_ONCE] = {0};
    for (size_t first = 0; first < columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, columns - first);
        double parts[ROWS_AT_ONCE] = {0};
        for (size_t i = 0; i < ROWS_AT_ONCE; i++)
            exm_read_direction(&matrix->view, first_row + min_size(i, count - 1), first, width,
                               lengths[min_size(i, count - 1)], strips[i]);
        for (size_t c = 0; c < width; c++)
#pragma GCC unroll 4
            for (size_t i = 0; i < ROWS_AT_ONCE; i++)
                parts[i] += strips[i][c] * strips[i][c];
        for (size_t i = 0; i < ROWS_AT_ONCE; i++)
            squares[i] += parts[i];
    }
    for (size_t i = 0; i < count; i++)
        lengths[i].factor = squares[i] > 0 ? 1 / sqrt(squares[i]) : 0;
}

typedef struct {
    const exm_matrix *matrix;
    exm_length *lengths;
    bool less_means;
} measuring;

static void measure_rows(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const measuring *work = context;
    for (size_t count; first < end; first += count) {
        count = min_size(ROWS_AT_ONCE, end - first);
        for (size_t row = first; row < first + count; row++)
            work->lengths[row] = start_length(work->matrix, row, work->less_means);
        find_factors(work->matrix, first, count, work->lengths + first);
    }
}

exm_length *exm_find_lengths(const exm_matrix *matrix, const exm_traits *traits, unsigned threads,
                             exm_arena *arena)
{
    const exemplar_matrix *view = &matrix->view;
    exm_length *lengths = exm_take(arena, view->rows, sizeof *lengths);
    if (lengths)
        exm_in_parts(threads, view->rows, round_up(exm_rows_per_task(view->columns), ROWS_AT_ONCE),
                     measure_rows, &(measuring){matrix, lengths, exm_is(traits, EXM_LESS_MEANS)});
    return lengths;
}
