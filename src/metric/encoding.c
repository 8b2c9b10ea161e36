/* Checks and encodes the rows of places, bits and mixed tables. Each row is read in strips, as
 * doubles, whatever its type. */
#include "metric/encoding.h"

#include "base/parallel.h"
#include "base/sizes.h"

#include <stdatomic.h>
#include <string.h>

#define RADIANS (M_PI / 180)

/* A float holds every whole number up to this. The mean has it for its categories. */
#define MOST_CATEGORY 0x1p24

enum { PLACE_COLUMNS = 3, WORD_BITS = 32 };

static exm_term term_of(const exm_metric *metric)
{
    return metric->traits->formula.term;
}

size_t exm_encoded_columns(const exm_metric *metric)
{
    if (term_of(metric) == EXM_BITS)
        return 2 * divide_up((size_t)metric->gamma, (size_t)2 * WORD_BITS);
    return term_of(metric) == EXM_MIXED ? metric->input_columns : PLACE_COLUMNS;
}

/* Says what is wrong with a number, or gives NULL. */
static const char *fault_of(const exm_metric *metric, size_t column, double x)
{
    if (term_of(metric) == EXM_BITS && !metric->is_packed)
        return x == 0 || x == 1 ? NULL
                                : "is neither 0 nor 1 (bytes of eight bits need the option packed)";
    if (term_of(metric) == EXM_BITS)
        return x >= 0 && x <= UINT8_MAX && x == (uint8_t)x ? NULL : "is not a byte, from 0 to 255";
    if (term_of(metric) == EXM_SQUARES && column == 0)
        return fabs(x) <= 90
                   ? NULL
                   : "is not a latitude, from -90 to 90 degrees (that comes before the longitude)";
    if (term_of(metric) == EXM_SQUARES)
        return fabs(x) <= 360 ? NULL : "is not a longitude, from -360 to 360 degrees";
    if (metric->mixed[column].is_category && !isnan(x))
        return fabs(x) <= MOST_CATEGORY && x == floor(x)
                   ? NULL
                   : "is not a category, which is a whole number below 2^24 in size";
    return isinf(x) ? "is not a finite number (write NaN for a missing value)" : NULL;
}

typedef struct {
    const exm_metric *metric;
    const exm_matrix *input;
    size_t step;
    atomic_bool has_fault;
    exemplar_matrix to;
} encoder;

/* Returns the first column of the row that has a fault, or the count of them all. */
static size_t find_fault(const encoder *work, size_t row)
{
    const size_t columns = work->input->view.columns;
    double strip[EXM_STRIP];
    for (size_t first = 0; first < columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, columns - first);
        exm_matrix_read(work->input, row, first, width, strip);
        bool are_bits = term_of(work->metric) == EXM_BITS;
        for (size_t c = 0; c < width; c++)
            are_bits &= (strip[c] == 0) | (strip[c] == 1);
        for (size_t c = 0; !are_bits && c < width; c++)
            if (fault_of(work->metric, first + c, strip[c]))
                return first + c;
    }
    return columns;
}

static void check_some(void *context, size_t task, unsigned thread)
{
    (void)thread;
    encoder *work = context;
    const exemplar_matrix *view = &work->input->view;
    for (size_t row = task * work->step; row < min_size((task + 1) * work->step, view->rows); row++)
        if (find_fault(work, row) < view->columns)
            work->has_fault = true;
}

exemplar_status exm_check_input(const exm_metric *metric, const exm_matrix *input, unsigned threads,
                                const char *name)
{
    encoder work = {metric, input, exm_rows_per_task(input->view.columns)};
    exm_parallel(threads, divide_up(input->view.rows, work.step), check_some, &work);
    for (size_t row = 0; work.has_fault; row++) {
        const size_t column = find_fault(&work, row);
        if (column == input->view.columns)
            continue;
        double x;
        exm_matrix_read(input, row, column, 1, &x);
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "%s, row %zu, column %zu: %g %s", name,
                        input->numbered_from + row, column, isnan(x) ? NAN : x,
                        fault_of(metric, column, x));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_learn_ranges(exm_metric *metric, const exm_matrix *input, exm_ranks *ranks,
                                 double *span)
{
    const size_t columns = metric->input_columns;
    EXM_SCRATCH(scratch);
    double *row = exm_take(&scratch, columns, sizeof *row),
           *lows = exm_take(&scratch, columns, sizeof *lows),
           *highs = exm_take(&scratch, columns, sizeof *highs);
    EXM_TRY(scratch.status);
    for (size_t c = 0; c < columns; c++)
        highs[c] = -(lows[c] = INFINITY);
    for (size_t i = 0; i < input->view.rows; i++) {
        exm_matrix_read(input, i, 0, columns, row);
        for (size_t c = 0; c < columns; c++) {
            lows[c] = row[c] < lows[c] ? row[c] : lows[c];
            highs[c] = row[c] > highs[c] ? row[c] : highs[c];
        }
    }
    *span = 1;
    for (size_t c = 0; c < columns; c++) {
        exm_mixed_column *own = &metric->mixed[c];
        const double low = -exm_ranks_max(ranks, -lows[c]), high = exm_ranks_max(ranks, highs[c]);
        const double range = low > high           ? 0
                             : isnan(own->middle) ? high - low
                                                  : 2 * fmax(high - own->middle, own->middle - low);
        own->middle = !isnan(own->middle) ? own->middle : low <= high ? low / 2 + high / 2 : 0;
        own->range = isnan(own->range) ? range : own->range;
        if (own->is_category || own->range == 0)
            continue;
        if (!(range / own->range < 0x1p400))
            return EXM_FAIL(
                EXEMPLAR_ERROR_DATA,
                "the numbers of column %zu lie too far apart for double precision (scale them)", c);
        *span = fmax(*span, range / own->range);
    }
    return EXEMPLAR_OK;
}

static void point_of(const double place[2], double point[PLACE_COLUMNS])
{
    /* Each place must give one point, however its longitude is written. */
    const double latitude = place[0] * RADIANS,
                 longitude =
                     fmod(place[1] + 540, 360) == 0 ? M_PI : remainder(place[1], 360) * RADIANS;
    const double across = fabs(place[0]) == 90 ? 0 : EXM_EARTH_RADIUS * cos(latitude);
    point[0] = across * cos(longitude);
    point[1] = across * sin(longitude);
    point[2] = EXM_EARTH_RADIUS * sin(latitude);
}

static void encode_strip(const exm_metric *metric, const double *strip, size_t first, size_t width,
                         void *row)
{
    const size_t bits = metric->is_packed ? 8 : 1;
    for (size_t c = first; term_of(metric) == EXM_BITS && c < first + width; c++)
        ((uint32_t *)row)[c * bits / WORD_BITS] |= (uint32_t)strip[c - first]
                                                   << c * bits % WORD_BITS;
    for (size_t c = 0; term_of(metric) == EXM_MIXED && c < width; c++) {
        const exm_mixed_column *own = &metric->mixed[first + c];
        ((double *)row)[own->place] = isnan(strip[c])    ? NAN
                                      : own->is_category ? strip[c]
                                      : own->range > 0   ? (strip[c] - own->middle) / own->range
                                                         : 0;
    }
    if (term_of(metric) == EXM_SQUARES)
        point_of(strip, row);
}

static void encode_some(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const encoder *work = context;
    const size_t columns = work->input->view.columns,
                 bytes = work->to.columns * exm_type_size(work->to.type);
    double strip[EXM_STRIP];
    for (size_t row = task * work->step; row < min_size((task + 1) * work->step, work->to.rows);
         row++) {
        void *to = memset((char *)work->to.data + row * bytes, 0, bytes);
        for (size_t first = 0; first < columns; first += EXM_STRIP) {
            const size_t width = min_size(EXM_STRIP, columns - first);
            exm_matrix_read(work->input, row, first, width, strip);
            encode_strip(work->metric, strip, first, width, to);
        }
    }
}

exemplar_status exm_encode(const exm_metric *metric, const exm_matrix *input, unsigned threads,
                           exm_arena *arena, exemplar_matrix *encoded)
{
    const size_t rows = input->view.rows, columns = exm_encoded_columns(metric);
    const exemplar_type type = term_of(metric) == EXM_BITS ? EXM_WORDS : EXEMPLAR_FP64;
    encoder work = {metric, input, exm_rows_per_task(input->view.columns),
                    .to = {exm_take(arena, rows, columns * exm_type_size(type)), type, rows,
                           columns, (ptrdiff_t)columns, 1}};
    EXM_TRY(arena->status);
    exm_parallel(threads, divide_up(rows, work.step), encode_some, &work);
    *encoded = work.to;
    return EXEMPLAR_OK;
}

/* Each bit, coordinate or number has a sum, and after it the weight of the rows that have it. */
static void add_to_mean(const exm_metric *metric, const double *row, double weight, size_t count,
                        exm_total *sums)
{
    double point[PLACE_COLUMNS];
    if (term_of(metric) == EXM_SQUARES)
        point_of(row, point);
    for (size_t j = 0; j < count; j++) {
        const double x = term_of(metric) == EXM_SQUARES ? point[j]
                         : metric->is_packed            ? (unsigned)row[j / 8] >> j % 8 & 1
                                                        : row[j];
        if (!isnan(x)) {
            total_add(&sums[2 * j], weight * x);
            total_add(&sums[2 * j + 1], weight);
        }
    }
}

exemplar_status exm_mean_input(const exm_metric *metric, const exm_matrix *input,
                               const double *weights, exm_ranks *ranks, double *row)
{
    const size_t columns = metric->input_columns, bits = metric->is_packed ? 8 : 1;
    const size_t count = term_of(metric) == EXM_SQUARES ? PLACE_COLUMNS : columns * bits;
    EXM_SCRATCH(scratch);
    exm_total *sums = exm_take_zeros(&scratch, 2 * count, sizeof *sums);
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < input->view.rows; i++) {
        exm_matrix_read(input, i, 0, columns, row);
        add_to_mean(metric, row, weights ? weights[i] : 1, count, sums);
    }
    EXM_TRY(exm_ranks_add_totals(ranks, sums, 2 * count));
    memset(row, 0, columns * sizeof *row);
    if (term_of(metric) == EXM_SQUARES) {
        const double x = total_value(sums[0]), y = total_value(sums[2]);
        row[0] = fmax(fmin(atan2(total_value(sums[4]), hypot(x, y)) / RADIANS, 90), -90);
        row[1] = atan2(y, x) / RADIANS;
        return EXEMPLAR_OK;
    }
    for (size_t j = 0; j < count; j++) {
        const double mean = total_value(sums[2 * j]) / total_value(sums[2 * j + 1]);
        if (term_of(metric) == EXM_BITS)
            row[j / bits] += (unsigned)(mean > 0.5) << j % bits;
        else
            row[j] = metric->mixed[j].is_category ? MOST_CATEGORY : mean;
    }
    return EXEMPLAR_OK;
}
