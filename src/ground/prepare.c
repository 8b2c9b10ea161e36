/* Checks a ground set, and borrows or copies its rows. It then finds what the kernels and the error
 * bounds need: the units, the centre and each row's norm. */
#include "ground/prepare.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "data/copy.h"
#include "ground/centre.h"
#include "ground/measure.h"
#include "ground/precomputed.h"
#include "ground/weights.h"
#include "metric/encoding.h"
#include "metric/lengths.h"

#include <string.h>

#define NAME "the ground set"

/* Rows that differ by 2^-200 to 2^400 have squares, and sums of squares, that a double holds. */
enum { LEAST_EXPONENT = -200, MOST_EXPONENT = 400 };

static exemplar_status count_rows(exm_ground *ground, size_t rows)
{
    ground->rows = rows;
    ground->first_row = exm_ranks_before(ground->ranks, rows, &ground->all_rows);
    ground->most_rows = (size_t)exm_ranks_max(ground->ranks, (double)rows);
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

static exemplar_status make_norms(exm_ground *ground)
{
    const bool has_squares = exm_needs_squares(ground->metric.traits);
    ground->norms = exm_take_zeros(&ground->arena, ground->rows, sizeof(double));
    ground->squares = has_squares ? exm_take(&ground->arena, ground->rows, sizeof(double)) : NULL;
    return ground->arena.status;
}

/* A precomputed matrix is stored column-major, so that a candidate's distances lie together. */
static exemplar_status copy_rows(exm_ground *ground, const exm_matrix *source, const size_t *listed,
                                 exemplar_type type, unsigned threads)
{
    const size_t rows = ground->rows, columns = source->view.columns;
    const bool lookup = exm_is_lookup(ground);
    ground->storage = exm_take(&ground->arena, rows, columns * exm_type_size(type));
    EXM_TRY(ground->arena.status);
    ground->matrix.view = (exemplar_matrix){ground->storage, type, rows, columns};
    ground->matrix.view.row_stride = lookup ? 1 : (ptrdiff_t)columns;
    ground->matrix.view.column_stride = lookup ? (ptrdiff_t)rows : 1;
    exm_copy_rows(source, (exm_row_list){listed, 0, rows}, &ground->matrix.view, threads);
    return EXEMPLAR_OK;
}

/* Borrows the rows if they are lent and can be read as they are, and else copies them. */
static exemplar_status take_rows(exm_ground *ground, exm_matrix source, bool lent, bool in_double,
                                 unsigned threads)
{
    const exemplar_matrix *view = &source.view;
    const exemplar_type type = in_double                     ? EXEMPLAR_FP64
                               : view->type == EXEMPLAR_FP16 ? EXEMPLAR_FP32
                                                             : view->type;
    source.factor = ldexp(1, ground->exponent);
    if (lent && type == view->type && ground->exponent == 0 && !exm_is_lookup(ground) &&
        view->column_stride == 1 && view->row_stride == (ptrdiff_t)view->columns)
        ground->matrix.view = *view;
    else
        EXM_TRY(copy_rows(ground, &source, NULL, type, threads));
    ground->members = (exm_matrix){.view = ground->matrix.view, .factor = 1};
    return EXEMPLAR_OK;
}

/* From here on, the rows are read as directions. */
static exemplar_status find_lengths(exm_ground *ground, unsigned threads)
{
    ground->matrix.lengths = ground->lengths =
        exm_find_lengths(&ground->matrix, ground->metric.traits, threads, &ground->arena);
    return ground->arena.status;
}

/* The same for a ground set whose members are its own rows. */
static exemplar_status find_directions(exm_ground *ground, unsigned threads)
{
    EXM_TRY(find_lengths(ground, threads));
    ground->members.lengths = ground->lengths;
    for (size_t row = 0; row < ground->rows; row++)
        ground->has_zero_rows = ground->has_zero_rows || ground->lengths[row].factor == 0;
    ground->has_zero_rows = exm_ranks_any(ground->ranks, ground->has_zero_rows);
    return EXEMPLAR_OK;
}

/* A row is an outlier if its norm is OUTLYING powers of two above those of 99% of the rows. */
static exemplar_status find_usual_norms(exm_ground *ground)
{
    enum { OUTLYING = 8, POWERS = 256 };
    ground->usual_norm = ground->mean_norm;
    ground->largest_usual_norm = ground->largest_norm;
    if (!exm_is_tiled(ground->metric.traits) || ground->largest_norm == 0 || ground->has_zero_rows)
        return EXEMPLAR_OK;
    const int top = ilogb(ground->largest_norm);
    double counts[POWERS] = {0}, beyond = 0;
    for (size_t row = 0; row < ground->rows; row++)
        if (ground->norms[row] > 0)
            counts[min_size((size_t)(top - ilogb(ground->norms[row])), POWERS - 1)]++;
    EXM_TRY(exm_ranks_add(ground->ranks, counts, POWERS));
    int below = 0;
    while (below < POWERS && (beyond += counts[below]) <= (double)ground->all_rows / 100)
        below++;
    if (below <= OUTLYING || below == POWERS)
        return EXEMPLAR_OK;
    ground->largest_usual_norm = ldexp(1, top - below + OUTLYING);
    exm_total total = {0};
    for (size_t row = 0; row < ground->rows; row++)
        total_add_weighted(&total, exm_weight(ground, row),
                           fmin(ground->norms[row], ground->largest_usual_norm));
    ground->usual_norm = exm_ranks_sum(ground->ranks, total) / ground->total_weight;
    return EXEMPLAR_OK;
}

static exemplar_status find_norms(exm_ground *ground, unsigned threads)
{
    double largest = 0;
    EXM_TRY(make_norms(ground));
    if (exm_is_tiled(ground->metric.traits) || ground->squares)
        EXM_TRY(exm_measure_plainly(ground, threads, ground->centre, ground->norms));
    for (size_t row = 0; row < ground->rows; row++)
        largest = fmax(largest, ground->norms[row]);
    if (ground->squares)
        memcpy(ground->squares, ground->norms, ground->rows * sizeof(double));
    if (ground->is_callers)
        exm_metric_scale(&ground->metric, ground->exponent, exm_ranks_max(ground->ranks, largest));
    ground->largest_norm = 0;
    for (size_t row = 0; row < ground->rows; row++) {
        /* No number of a mixed row lies farther from the middle than half the span. */
        ground->norms[row] = ground->metric.mixed
                                 ? ground->extent / 2
                                 : exm_metric_norm(&ground->metric, ground->norms[row]);
        ground->largest_norm = fmax(ground->largest_norm, ground->norms[row]);
    }
    ground->largest_norm = exm_ranks_max(ground->ranks, ground->largest_norm);
    ground->mean_norm = exm_ground_average(ground, ground->norms);
    return find_usual_norms(ground);
}

/* Finds how far any row lies from the centre in one column. */
static exemplar_status scan(const exm_ground *ground, const exm_matrix *matrix, unsigned threads,
                            double *extent)
{
    EXM_TRY(exm_matrix_scan(matrix, (exm_row_list){.count = ground->rows}, ground->centre, threads,
                            NAME, extent));
    *extent = exm_ranks_max(ground->ranks, *extent);
    return EXEMPLAR_OK;
}

static exemplar_status take_precomputed(exm_ground *ground, exm_matrix source, unsigned threads,
                                        const exm_notes *notes)
{
    exm_entries entries;
    EXM_TRY(exm_precomputed_check(ground, &source, threads, notes, &entries));
    ground->exponent = choose_exponent(ground->centre, ground->columns, entries.largest);
    EXM_TRY(take_rows(ground, source, false, entries.has_infinity, threads));
    exm_precomputed_mend(ground, &entries);
    return EXEMPLAR_OK;
}

static exemplar_status take_vectors(exm_ground *ground, exm_matrix source, bool lent,
                                    unsigned threads)
{
    const exm_metric *metric = &ground->metric;
    const bool directions = exm_is(metric->traits, EXM_OF_DIRECTIONS);
    const bool centred = exm_is(metric->traits, EXM_CENTRED);
    /* Until the rows are known to be finite, the first of them stands in for their centre. */
    if (centred && ground->first_row == 0 && ground->rows > 0)
        exm_matrix_read(&source, 0, 0, source.view.columns, ground->centre);
    EXM_TRY(exm_ranks_add(ground->ranks, ground->centre, source.view.columns));
    double spread;
    EXM_TRY(scan(ground, &source, threads, &spread));
    if (!directions && !exm_is_custom(metric->traits))
        ground->exponent = choose_exponent(ground->centre, ground->columns, spread);
    EXM_TRY(take_rows(ground, source, lent, metric->function != NULL, threads));
    EXM_TRY(directions ? find_directions(ground, threads) : EXEMPLAR_OK);
    ground->extent = ldexp(spread, ground->exponent);
    if (centred) {
        EXM_TRY(exm_find_centre(ground, threads));
        EXM_TRY(scan(ground, &ground->matrix, threads, &ground->extent));
    }
    if (ground->has_zero_rows)
        ground->extent = fmax(ground->extent, 1);
    return EXEMPLAR_OK;
}

static exemplar_status take_encoded(exm_ground *ground, const exm_matrix *source, unsigned threads)
{
    exm_metric *metric = &ground->metric;
    ground->extent = 1;
    EXM_TRY(exm_check_input(metric, source, threads, NAME));
    if (metric->mixed)
        EXM_TRY(exm_learn_ranges(metric, source, ground->ranks, &ground->extent));
    EXM_TRY(exm_encode(metric, source, threads, &ground->arena, &ground->matrix.view));
    ground->storage = (void *)ground->matrix.view.data;
    ground->members = (exm_matrix){.view = ground->matrix.view, .factor = 1};
    if (!exm_is_tiled(metric->traits))
        return EXEMPLAR_OK;
    EXM_TRY(exm_find_centre(ground, threads));
    return scan(ground, &ground->matrix, threads, &ground->extent);
}

exemplar_status exm_ground_init(exm_ground *ground, const exemplar_matrix *input,
                                const exemplar_options *options, exm_ranks *ranks, unsigned threads)
{
    *ground = (exm_ground){.ranks = ranks,
                           .matrix = {.factor = 1, .is_ground = true},
                           .is_callers = true,
                           .whole = ground};
    exm_matrix source;
    EXM_TRY(exm_matrix_open(&source, input, NAME));
    const size_t shape[] = {input->columns, input->type};
    EXM_TRY(exm_ranks_compare(ranks, shape, sizeof shape, "the columns or the type of " NAME));
    EXM_TRY(count_rows(ground, input->rows));
    source.numbered_from = ground->first_row;
    EXM_TRY(exm_metric_init(&ground->metric, options, input->columns));
    const bool directions = exm_is(ground->metric.traits, EXM_OF_DIRECTIONS);
    const bool is_encoded = exm_is(ground->metric.traits, EXM_ENCODED);
    ground->columns = is_encoded ? exm_encoded_columns(&ground->metric)
                                 : input->columns + (directions ? EXM_ZERO_ROW_COLUMNS : 0);
    EXM_TRY(exm_copy_weights(ground, options->weights));
    ground->centre = exm_take_zeros(&ground->arena, ground->columns, sizeof(double));
    EXM_TRY(ground->arena.status);
    const exm_notes notes = {options->note, options->note_context};
    EXM_TRY(exm_is_lookup(ground) ? take_precomputed(ground, source, threads, &notes)
            : is_encoded          ? take_encoded(ground, &source, threads)
                                  : take_vectors(ground, source, options->lend_ground, threads));
    return find_norms(ground, threads);
}

exemplar_status exm_ground_sample(exm_ground *sample, const exm_ground *whole, const size_t *rows,
                                  const double *weights, size_t count, unsigned threads)
{
    *sample = *whole;
    sample->arena = (exm_arena){0};
    sample->is_callers = false;
    sample->weights = NULL;
    sample->weight_exponent = 0;
    sample->has_whole_sums = false;
    sample->matrix.lengths = NULL;
    sample->origins = rows;
    EXM_TRY(count_rows(sample, count));
    EXM_TRY(exm_copy_weights(sample, weights));
    const exm_matrix source = {.view = whole->matrix.view, .factor = 1};
    EXM_TRY(copy_rows(sample, &source, rows, source.view.type, threads));
    if (whole->lengths)
        EXM_TRY(find_lengths(sample, threads));
    EXM_TRY(make_norms(sample));
    for (size_t i = 0; i < count; i++) {
        sample->norms[i] = whole->norms[rows[i]];
        if (sample->squares)
            sample->squares[i] = whole->squares[rows[i]];
    }
    sample->mean_norm = exm_ground_average(sample, sample->norms);
    sample->usual_norm =
        exm_has_outliers(whole) ? fmin(sample->mean_norm, whole->usual_norm) : sample->mean_norm;
    return EXEMPLAR_OK;
}

/* Keeps the columns that have the numbers of the part's rows, on whichever rank those lie. */
static exemplar_status keep_own_columns(exm_ground *part, const exm_ground *whole,
                                        const size_t *rows)
{
    const exemplar_matrix *view = &whole->matrix.view;
    const size_t count = part->rows, all = part->all_rows, size = exm_type_size(view->type);
    EXM_SCRATCH(scratch);
    size_t *columns = exm_take(&scratch, all, sizeof *columns);
    char *to = part->storage = exm_take(&part->arena, all, count * size);
    EXM_TRY(columns ? part->arena.status : scratch.status);
    for (size_t i = 0; i < count; i++)
        columns[part->first_row + i] = whole->first_row + rows[i];
    EXM_TRY(exm_ranks_gather(part->ranks, columns, sizeof *columns, count));
    for (size_t c = 0; c < all; c++)
        for (size_t i = 0; i < count; i++, to += size)
            memcpy(to, (const char *)view->data + (columns[c] * view->rows + rows[i]) * size, size);
    part->columns = all;
    part->matrix.view =
        (exemplar_matrix){part->storage, view->type, count, all, 1, (ptrdiff_t)count};
    return EXEMPLAR_OK;
}

/* A part may lie far from the others, so it gets the centre that it would have alone. */
static exemplar_status centre_again(exm_ground *part, unsigned threads)
{
    part->centre = exm_take(&part->arena, part->columns, sizeof(double));
    EXM_TRY(part->arena.status);
    EXM_TRY(exm_find_centre(part, threads));
    EXM_TRY(scan(part, &part->matrix, threads, &part->extent));
    part->extent = fmax(part->extent, part->has_zero_rows ? 1 : 0);
    return find_norms(part, threads);
}

exemplar_status exm_ground_part(exm_ground *part, const exm_ground *whole, const size_t *rows,
                                const double *weights, size_t count, unsigned threads)
{
    /* A sample would copy all the columns of a matrix. */
    exm_ground narrow = *whole;
    narrow.matrix.view.columns = exm_is_lookup(whole) ? 1 : whole->matrix.view.columns;
    EXM_TRY(exm_ground_sample(part, &narrow, rows, weights, count, threads));
    if (exm_is_lookup(whole))
        EXM_TRY(keep_own_columns(part, whole, rows));
    part->whole = part;
    part->members = (exm_matrix){part->matrix.view, 1, part->lengths};
    part->has_whole_sums = whole->has_whole_sums;
    const exm_traits *traits = part->metric.traits;
    return exm_is_tiled(traits) && exm_is(traits, EXM_CENTRED) ? centre_again(part, threads)
                                                               : EXEMPLAR_OK;
}

exemplar_status exm_ground_survey(exm_ground *ground, const double *weights, unsigned threads)
{
    EXM_TRY(count_rows(ground, ground->matrix.view.rows));
    EXM_TRY(exm_copy_weights(ground, weights));
    ground->members = (exm_matrix){.view = ground->matrix.view, .factor = 1};
    if (exm_is(ground->metric.traits, EXM_OF_DIRECTIONS))
        EXM_TRY(find_directions(ground, threads));
    if (!exm_extent_is_reach(ground)) {
        EXM_TRY(scan(ground, &ground->matrix, threads, &ground->extent));
        ground->extent = fmax(ground->extent, ground->has_zero_rows ? 1 : 0);
    }
    return find_norms(ground, threads);
}
