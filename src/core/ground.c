/* Checks and copies a ground set, or a sample of one. */
#include "core/ground.h"

#include "core/centre.h"
#include "core/copy.h"
#include "core/error.h"
#include "core/lengths.h"
#include "core/measure.h"
#include "core/memory.h"
#include "core/sizes.h"
#include "core/total.h"
#include "core/weights.h"

#include <stdlib.h>
#include <string.h>

#define NAME "the ground set"

/* Rows that differ by 2^-200 to 2^400 have squares, and sums of squares, that a double holds. */
enum { LEAST_EXPONENT = -200, MOST_EXPONENT = 400 };

static exemplar_status count_rows(exm_ground *ground, size_t rows)
{
    ground->rows = rows;
    ground->first_row = exm_team_before(ground->team, rows, &ground->all_rows);
    ground->most_rows = (size_t)exm_team_most(ground->team, (double)rows);
    if (ground->all_rows == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, NAME " has no rows");
    if (ground->all_rows > EXM_MOST_ROWS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, NAME " has %zu rows, but the limit is %zu",
                        ground->all_rows, EXM_MOST_ROWS);
    return EXEMPLAR_OK;
}

/* `spread` is how far the rows differ from `reference`, and may have overflowed. */
static int choose_exponent(const double *reference, size_t columns, double spread)
{
    double largest = 0;
    for (size_t c = 0; c < columns; c++)
        largest = fmax(largest, fabs(reference[c]));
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

/* A precomputed matrix is kept column-major, so that a candidate's distances lie together. */
static exemplar_status make_storage(exm_ground *ground, exemplar_type type)
{
    const size_t rows = ground->rows, columns = ground->columns;
    const bool lookup = exm_is_lookup(ground);
    ground->storage = exm_allocate(rows, columns * exm_type_size(type));
    ground->norms = exm_allocate_zeros(rows, sizeof(double));
    ground->matrix =
        (exm_matrix){.view = {ground->storage, type, rows, columns, lookup ? 1 : (ptrdiff_t)columns,
                              lookup ? (ptrdiff_t)rows : 1},
                     .factor = 1};
    if (ground->metric.kind == EXEMPLAR_METRIC_POLYNOMIAL) {
        ground->squares = exm_allocate(rows, sizeof(double));
        if (!ground->squares)
            return EXEMPLAR_ERROR_MEMORY;
    }
    return ground->storage && ground->norms ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

static exemplar_status refuse_negative(const exm_matrix *source, size_t row)
{
    const exm_matrix raw = {.view = source->view, .factor = 1};
    size_t column = 0;
    double x = 0;
    for (; column < raw.view.columns && x >= 0; column++)
        exm_matrix_read(&raw, row, column, 1, &x);
    return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                    "the precomputed matrix, row %zu, column %zu: %g is negative, so this may be a "
                    "similarity (subtract each entry from the largest to get dissimilarities)",
                    source->numbered_from + row, column - 1, x);
}

static exemplar_status copy_numbers(exm_ground *ground, exm_matrix source, double spread,
                                    unsigned threads)
{
    const exm_metric *metric = &ground->metric;
    const exemplar_type given =
        source.view.type == EXEMPLAR_FP16 ? EXEMPLAR_FP32 : source.view.type;
    EXM_TRY(make_storage(ground, metric->function ? EXEMPLAR_FP64 : given));
    if (metric->kind != EXEMPLAR_METRIC_CUSTOM)
        ground->exponent = choose_exponent(ground->centre, ground->columns, spread);
    source.factor = ldexp(1, ground->exponent);
    const size_t negative = exm_copy_rows(&source, (exm_row_list){.count = ground->rows},
                                          &ground->matrix.view, threads);
    ground->members = ground->matrix;
    return exm_is_lookup(ground) && negative != SIZE_MAX ? refuse_negative(&source, negative)
                                                         : EXEMPLAR_OK;
}

static exemplar_status copy_directions(exm_ground *ground, exm_matrix source, unsigned threads)
{
    EXM_TRY(make_storage(ground, EXEMPLAR_FP64));
    source.lengths = ground->lengths = exm_lengths_new(&source, threads);
    if (!ground->lengths)
        return EXEMPLAR_ERROR_MEMORY;
    exm_copy_rows(&source, (exm_row_list){.count = ground->rows}, &ground->matrix.view, threads);
    /* From here on, the lengths are those of the copy. */
    for (size_t row = 0; row < ground->rows; row++) {
        double *end = (double *)ground->storage + row * ground->columns + source.view.columns;
        const bool blank = end[1] != 0;
        end[0] = end[1];
        end[1] = 0;
        ground->lengths[row] = exm_length_of_copy(ground, ground->storage, row);
        ground->has_blanks = ground->has_blanks || blank;
    }
    ground->has_blanks = exm_team_any(ground->team, ground->has_blanks);
    ground->members = ground->matrix;
    ground->members.view.columns = source.view.columns;
    ground->members.lengths = ground->lengths;
    return EXEMPLAR_OK;
}

static void find_norms(exm_ground *ground, unsigned threads)
{
    const bool tiled = exm_is_tiled(ground->metric.kind);
    double largest = 0;
    if (tiled)
        exm_measure_plainly(ground, threads, ground->centre, ground->norms);
    for (size_t row = 0; row < ground->rows; row++)
        largest = fmax(largest, ground->norms[row]);
    if (ground->squares)
        memcpy(ground->squares, ground->norms, ground->rows * sizeof(double));
    exm_metric_scale(&ground->metric, ground->exponent, exm_team_most(ground->team, largest));
    for (size_t row = 0; row < ground->rows; row++) {
        ground->norms[row] = exm_metric_norm(&ground->metric, ground->norms[row]);
        ground->largest_norm = fmax(ground->largest_norm, ground->norms[row]);
    }
    ground->largest_norm = exm_team_most(ground->team, ground->largest_norm);
    ground->mean_norm = exm_ground_average(ground, ground->norms);
}

/* Finds how far any row lies from the centre in one column. */
static exemplar_status scan(const exm_ground *ground, const exm_matrix *matrix, unsigned threads,
                            double *extent)
{
    EXM_TRY(exm_matrix_scan(matrix, (exm_row_list){.count = ground->rows}, ground->centre, threads,
                            NAME, extent));
    *extent = exm_team_most(ground->team, *extent);
    return EXEMPLAR_OK;
}

exemplar_status exm_ground_init(exm_ground *ground, const exemplar_matrix *input,
                                const exemplar_options *options, exm_team *team, unsigned threads)
{
    *ground = (exm_ground){.team = team, .whole = ground};
    exm_matrix source;
    EXM_TRY(exm_matrix_open(&source, input, NAME));
    const size_t shape[] = {input->columns, input->type};
    EXM_TRY(exm_team_compare(team, shape, sizeof shape, "the columns or the type of " NAME));
    EXM_TRY(count_rows(ground, input->rows));
    source.numbered_from = ground->first_row;
    EXM_TRY(exm_metric_init(&ground->metric, options, input->columns));
    const bool cosine = options->metric == EXEMPLAR_METRIC_COSINE;
    const bool centred = exm_is_centred(options->metric);
    ground->columns = input->columns + (cosine ? EXM_BLANK_COLUMNS : 0);
    EXM_TRY(exm_copy_weights(ground, options->weights));
    ground->centre = exm_allocate_zeros(ground->columns, sizeof(double));
    if (!ground->centre)
        return EXEMPLAR_ERROR_MEMORY;

    /* Until the rows are copied, the first of them stands in for their centre. */
    if (centred && ground->first_row == 0 && ground->rows > 0)
        exm_matrix_read(&source, 0, 0, input->columns, ground->centre);
    EXM_TRY(exm_team_add(team, ground->centre, input->columns));
    double spread;
    EXM_TRY(scan(ground, &source, threads, &spread));
    EXM_TRY(cosine ? copy_directions(ground, source, threads)
                   : copy_numbers(ground, source, spread, threads));
    ground->extent = ldexp(spread, ground->exponent);
    if (centred) {
        EXM_TRY(exm_find_centre(ground, threads));
        EXM_TRY(scan(ground, &ground->matrix, threads, &ground->extent));
    }
    if (ground->has_blanks)
        ground->extent = fmax(ground->extent, 1);
    find_norms(ground, threads);
    return EXEMPLAR_OK;
}

exemplar_status exm_ground_sample(exm_ground *sample, const exm_ground *whole, const size_t *rows,
                                  const double *weights, size_t count, unsigned threads)
{
    *sample = (exm_ground){.columns = whole->columns,
                           .team = whole->team,
                           .exponent = whole->exponent,
                           .metric = whole->metric,
                           .members = whole->members,
                           .has_blanks = whole->has_blanks,
                           .centre = whole->centre,
                           .extent = whole->extent,
                           .largest_norm = whole->largest_norm,
                           .whole = whole,
                           .origins = rows};
    EXM_TRY(count_rows(sample, count));
    EXM_TRY(exm_copy_weights(sample, weights));
    EXM_TRY(make_storage(sample, whole->matrix.view.type));
    exm_copy_rows(&whole->matrix, (exm_row_list){rows, 0, count}, &sample->matrix.view, threads);
    for (size_t i = 0; i < count; i++) {
        sample->norms[i] = whole->norms[rows[i]];
        if (sample->squares)
            sample->squares[i] = whole->squares[rows[i]];
    }
    sample->mean_norm = exm_ground_average(sample, sample->norms);
    return EXEMPLAR_OK;
}

void exm_ground_free(exm_ground *ground)
{
    if (ground->whole == ground) {
        free(ground->centre);
        free(ground->metric.source);
    }
    free(ground->storage);
    free(ground->lengths);
    free(ground->weights);
    free(ground->norms);
    free(ground->squares);
}

double exm_ground_average(const exm_ground *ground, const double *numbers)
{
    exm_total total = {0};
    for (size_t i = 0; i < ground->rows; i++)
        total_add_weighted(&total, exm_weight(ground, i), numbers[i]);
    return exm_team_sum(ground->team, total) / ground->total_weight;
}

double exm_ground_reach(const exm_ground *ground)
{
    const double largest = fmax(ground->largest_norm, ground->has_blanks ? 1 : 0);
    const double reach = exm_metric_reach(&ground->metric, largest, largest);
    return ground->metric.kind == EXEMPLAR_METRIC_RBF ? fmin(reach, 2) : reach;
}

double exm_ground_unscale(const exm_ground *ground, double distance)
{
    return ldexp(distance, -ground->metric.exponent);
}

size_t exm_ground_bytes(const exm_ground *ground)
{
    const size_t row = ground->columns * exm_type_size(ground->matrix.view.type);
    const size_t numbers =
        1 + (ground->weights ? 1U : 0) + (ground->squares ? 1U : 0) + (ground->lengths ? 2U : 0);
    return times(ground->rows, row + numbers * sizeof(double));
}
