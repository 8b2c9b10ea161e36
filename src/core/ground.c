/* Checks and copies a ground set, and finds its centre. */
#include "core/ground.h"

#include "core/error.h"
#include "core/exact.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"
#include "core/total.h"

#include <stdlib.h>
#include <string.h>

#define NAME "the ground set"

/* Rows that differ by 2^-200 to 2^400 have squares, and sums of squares, that a double holds. */
enum { LEAST_EXPONENT = -200, MOST_EXPONENT = 400, CENTRE_SAMPLE = 1024 };

static exemplar_status copy_weights(exm_ground *ground, const double *weights)
{
    ground->total_weight = (double)ground->rows;
    ground->lightest = 1;
    if (!weights)
        return EXEMPLAR_OK;
    double heaviest = 0;
    for (size_t i = 0; i < ground->rows; i++) {
        if (!(weights[i] >= 0 && isfinite(weights[i])))
            return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                            "the weight of row %zu is %g, but must be finite and not negative", i,
                            weights[i]);
        heaviest = fmax(heaviest, weights[i]);
    }
    if (heaviest == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "every weight is 0, but some row must count");
    ground->weights = exm_allocate(ground->rows, sizeof(double));
    if (!ground->weights)
        return EXEMPLAR_ERROR_MEMORY;
    ground->weight_exponent = -ilogb(heaviest);
    exm_total total = {0};
    for (size_t i = 0; i < ground->rows; i++) {
        ground->weights[i] = ldexp(weights[i], ground->weight_exponent);
        total_add(&total, ground->weights[i]);
        if (weights[i] > 0)
            ground->lightest = fmin(ground->lightest, ground->weights[i]);
    }
    ground->total_weight = total_value(total);
    return EXEMPLAR_OK;
}

/* `spread` is how far the rows differ from the first one, and may have overflowed. */
static int choose_exponent(const double *first_row, size_t columns, double spread)
{
    double largest = 0;
    for (size_t c = 0; c < columns; c++)
        largest = fmax(largest, fabs(first_row[c]));
    const double scale = spread > 0 ? spread : largest;
    if (scale == 0)
        return 0;
    const int exponent = isinf(scale) ? 1024 : ilogb(scale);
    if (exponent > MOST_EXPONENT)
        return MOST_EXPONENT - exponent;
    if (exponent >= LEAST_EXPONENT)
        return 0;
    /* A large constant column must not overflow when the others are scaled up. */
    const int headroom = largest > 1 ? 1023 - ilogb(largest) : 1023;
    return LEAST_EXPONENT - exponent < headroom ? LEAST_EXPONENT - exponent : headroom;
}

typedef struct {
    const exm_matrix *from;
    exm_ground *to;
} copying;

static void copy_rows(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const copying *work = context;
    const size_t columns = work->to->columns, step = exm_rows_per_task(columns);
    const exemplar_type type = work->to->matrix.view.type;
    void *storage = work->to->storage;
    double strip[EXM_STRIP];
    for (size_t row = task * step; row < min_size((task + 1) * step, work->to->rows); row++)
        for (size_t first = 0; first < columns; first += EXM_STRIP) {
            const size_t width = min_size(EXM_STRIP, columns - first), at = row * columns + first;
            exm_matrix_read(work->from, row, first, width, strip);
            /* Adding zero turns -0 into 0, so that equal rows have equal bytes. */
            if (type == EXEMPLAR_FP64)
                for (size_t c = 0; c < width; c++)
                    ((double *)storage)[at + c] = strip[c] + 0.0;
            else if (type == EXEMPLAR_FP32)
                for (size_t c = 0; c < width; c++)
                    ((float *)storage)[at + c] = (float)strip[c] + 0.0F;
            else
                for (size_t c = 0; c < width; c++)
                    ((uint8_t *)storage)[at + c] = (uint8_t)strip[c];
        }
}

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

exemplar_status exm_ground_init(exm_ground *ground, const exemplar_matrix *input,
                                const double *weights, unsigned threads)
{
    *ground = (exm_ground){0};
    exm_matrix source;
    EXM_TRY(exm_matrix_open(&source, input, NAME));
    if (input->rows == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, NAME " has no rows");
    const size_t rows = ground->rows = input->rows, columns = ground->columns = input->columns;
    const exm_row_list all = {.count = rows};
    EXM_TRY(copy_weights(ground, weights));

    const exemplar_type type = input->type == EXEMPLAR_FP16 ? EXEMPLAR_FP32 : input->type;
    ground->storage = exm_allocate(rows, columns * exm_type_size(type));
    ground->centre = exm_allocate(columns, sizeof(double));
    ground->norms = exm_allocate(rows, sizeof(double));
    if (!ground->storage || !ground->centre || !ground->norms)
        return EXEMPLAR_ERROR_MEMORY;
    ground->matrix = (exm_matrix){{ground->storage, type, rows, columns, (ptrdiff_t)columns, 1}, 1};

    double spread, *first_row = ground->centre;
    exm_matrix_read(&source, 0, 0, columns, first_row);
    EXM_TRY(exm_matrix_scan(&source, all, first_row, threads, NAME, &spread));
    ground->exponent = choose_exponent(first_row, columns, spread);
    source.factor = ldexp(1, ground->exponent);
    exm_parallel(threads, divide_up(rows, exm_rows_per_task(columns)), copy_rows,
                 &(copying){&source, ground});

    exm_parallel(threads, divide_up(columns, EXM_STRIP), centre_strip, ground);
    EXM_TRY(exm_matrix_scan(&ground->matrix, all, ground->centre, threads, NAME, &ground->extent));
    exm_exact_distances(ground, threads, ground->centre, ground->norms);
    ground->mean_norm = exm_ground_average(ground, ground->norms);
    return EXEMPLAR_OK;
}

void exm_ground_free(exm_ground *ground)
{
    free(ground->storage);
    free(ground->weights);
    free(ground->centre);
    free(ground->norms);
}

double exm_ground_average(const exm_ground *ground, const double *numbers)
{
    exm_total total = {0};
    for (size_t i = 0; i < ground->rows; i++)
        total_add_weighted(&total, exm_weight(ground, i), numbers[i]);
    return total_value(total) / ground->total_weight;
}

typedef struct {
    const exm_ground *ground;
    double *mean;
} averaging;

static void average_strip(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const averaging *work = context;
    const exm_ground *ground = work->ground;
    const size_t first = task * EXM_STRIP, width = min_size(EXM_STRIP, ground->columns - first);
    const double *centre = ground->centre + first;
    exm_total totals[EXM_STRIP] = {{0}};
    double strip[EXM_STRIP];
    for (size_t row = 0; row < ground->rows; row++) {
        const double weight = exm_weight(ground, row);
        exm_matrix_read(&ground->matrix, row, first, width, strip);
        for (size_t c = 0; c < width; c++)
            total_add(&totals[c], weight * (strip[c] - centre[c]));
    }
    for (size_t c = 0; c < width; c++)
        work->mean[first + c] = centre[c] + total_value(totals[c]) / ground->total_weight;
}

void exm_ground_mean(const exm_ground *ground, unsigned threads, double *mean)
{
    exm_parallel(threads, divide_up(ground->columns, EXM_STRIP), average_strip,
                 &(averaging){ground, mean});
}

double exm_ground_unscale(const exm_ground *ground, double distance)
{
    return ldexp(distance, -2 * ground->exponent);
}

size_t exm_ground_bytes(const exm_ground *ground)
{
    const size_t row = ground->columns * exm_type_size(ground->matrix.view.type);
    return times(ground->rows, row + (ground->weights ? 2 : 1) * sizeof(double));
}
