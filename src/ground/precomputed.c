/* Checks a precomputed matrix, and takes care of its infinite entries. One pass over the rows finds
 * their range, and compares each diagonal entry with the entries on either side of it. */
#include "ground/precomputed.h"

#include "base/parallel.h"
#include "base/sizes.h"

#include <float.h>

#define NAME "the precomputed matrix"

typedef struct {
    double least, largest, sum; /* the last two are of the finite entries */
    double infinities, nans, fractions;
} range;

/* These count rows. */
enum { DIAGONAL_IS_LARGEST, DIAGONAL_IS_LARGE, LOWER_IS_FILLED, UPPER_IS_FILLED, COUNTS };

typedef struct {
    const exm_matrix *source;
    struct {
        range entries;
        double counts[COUNTS];
    } found[EXM_MOST_THREADS];
} inspection;

static range join(range a, range b)
{
    return (range){fmin(a.least, b.least), fmax(a.largest, b.largest),
                   a.sum + b.sum,          a.infinities + b.infinities,
                   a.nans + b.nans,        a.fractions + b.fractions};
}

static range range_of(const exm_matrix *source, size_t row, size_t first, size_t end)
{
    double least = 0, largest = 0, sum = 0, infinities = 0, nans = 0, fractions = 0,
           strip[EXM_STRIP];
    for (end = min_size(end, source->view.columns); first < end; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, end - first);
        exm_matrix_read(source, row, first, width, strip);
#pragma omp simd reduction(min : least) reduction(max : largest) reduction(+ : sum, infinities, nans, fractions)
        for (size_t c = 0; c < width; c++) {
            const double x = strip[c], finite = x < INFINITY ? x : 0;
            least = x < least ? x : least;
            largest = finite > largest ? finite : largest;
            sum += finite;
            infinities += x == INFINITY ? 1 : 0;
            nans += x != x ? 1 : 0;
            /* Adding this much rounds to a whole number. */
            fractions += fabs(finite + 0x1p52 - 0x1p52 - finite);
        }
    }
    return (range){least, largest, sum, infinities, nans, fractions};
}

static void inspect_rows(void *context, size_t task, unsigned thread)
{
    inspection *work = context;
    const exm_matrix *source = work->source;
    const size_t columns = source->view.columns, step = exm_rows_per_task(columns);
    double *counts = work->found[thread].counts;
    for (size_t row = task * step; row < min_size((task + 1) * step, source->view.rows); row++) {
        const size_t at = source->numbered_from + row;
        const range lower = range_of(source, row, 0, at), own = range_of(source, row, at, at + 1);
        const range upper = range_of(source, row, at + 1, columns), others = join(lower, upper);
        const bool is_large = own.sum * ((double)columns - 1 - others.infinities) > others.sum;
        counts[DIAGONAL_IS_LARGEST] += is_large && own.largest >= others.largest * (1 - 1e-6);
        counts[DIAGONAL_IS_LARGE] += is_large;
        counts[LOWER_IS_FILLED] += lower.largest + lower.infinities > 0;
        counts[UPPER_IS_FILLED] += upper.largest + upper.infinities > 0;
        work->found[thread].entries = join(work->found[thread].entries, join(own, others));
    }
}

double exm_rounding_allowance(double largest)
{
    return fmax(1e-12 * largest, fmin(1e-3 * largest, 1e-5));
}

void exm_note_similarity(const exm_notes *notes, const char *name)
{
    exm_note(
        notes,
        "%s looks like a similarity, since its diagonal is large, and the worst rows would then be "
        "picked (subtract each entry from the largest, as in 1 - S, to get dissimilarities)",
        name);
}

static exemplar_status refuse_first_below(const exm_matrix *source, double least)
{
    const size_t columns = source->view.columns;
    size_t at = 0;
    double x = 0;
    for (; x >= least; at++)
        exm_matrix_read(source, at / columns, at % columns, 1, &x);
    const size_t row = source->numbered_from + (at - 1) / columns, column = (at - 1) % columns;
    if (isnan(x))
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        NAME ", row %zu, column %zu: NaN is not a number (write infinity for a "
                             "pair that cannot be matched)",
                        row, column);
    return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                    NAME ", row %zu, column %zu: %g is negative, so this may be a similarity "
                         "(subtract each entry from the largest to get dissimilarities)",
                    row, column, x);
}

static void note_shape(const exm_notes *notes, const double counts[COUNTS], double rows)
{
    /* In a few rows, a diagonal can be above the mean by chance. */
    if (counts[DIAGONAL_IS_LARGEST] == rows ||
        (rows >= 8 && counts[DIAGONAL_IS_LARGE] >= 0.9 * rows))
        exm_note_similarity(notes, NAME);
    if ((counts[LOWER_IS_FILLED] > 0) != (counts[UPPER_IS_FILLED] > 0))
        exm_note(notes,
                 "the %s triangle of " NAME " is all zeros, which count as distances of 0 (if they "
                 "are padding, add the transpose, or leave those entries empty)",
                 counts[LOWER_IS_FILLED] > 0 ? "upper" : "lower");
}

exemplar_status exm_precomputed_check(const exm_ground *ground, const exm_matrix *source,
                                      unsigned threads, const exm_notes *notes,
                                      exm_entries *entries)
{
    inspection work = {source};
    exm_parallel(threads, divide_up(ground->rows, exm_rows_per_task(ground->columns)), inspect_rows,
                 &work);
    range all = {0};
    double counts[COUNTS] = {0};
    for (unsigned t = 0; t < threads; t++) {
        all = join(all, work.found[t].entries);
        for (size_t i = 0; i < COUNTS; i++)
            counts[i] += work.found[t].counts[i];
    }
    *entries = (exm_entries){exm_ranks_max(ground->ranks, all.largest), false, all.least < 0};
    entries->has_infinity = exm_ranks_any(ground->ranks, all.infinities > 0);
    entries->has_fractions = exm_ranks_any(ground->ranks, all.fractions != 0);
    const double least = -exm_rounding_allowance(entries->largest);
    if (all.nans > 0 || all.least < least)
        return refuse_first_below(source, least);
    EXM_TRY(exm_ranks_add(ground->ranks, counts, COUNTS));
    if (ground->all_rows == ground->columns)
        note_shape(notes, counts, (double)ground->all_rows);
    return EXEMPLAR_OK;
}

/* Even on the lightest row, the penalty adds four times the largest entry to a mean. So a mean
 * above twice that entry holds a penalty, and so does a gain. */
void exm_precomputed_mend(exm_ground *ground, const exm_entries *entries)
{
    double penalty = 0;
    ground->extent = ldexp(entries->largest, ground->exponent);
    ground->has_whole_sums = !entries->has_fractions && !ground->weights && ground->exponent == 0;
    if (entries->has_infinity) {
        const double unit = ground->extent > 0 ? ground->extent : 1;
        const double spread = fmin(ground->total_weight / ground->lightest, 0x1p400);
        ground->metric.finite_limit = 2 * unit;
        ground->extent = penalty = ldexp(1, ilogb(4 * unit * spread) + 1);
    }
    if (!entries->has_infinity && !entries->has_negative)
        return;
    const exemplar_type type = ground->matrix.view.type;
    for (size_t i = 0; i < ground->rows * ground->columns; i++) {
        const double x = exm_load_real(ground->storage, type, i);
        exm_store_real(ground->storage, type, i, x < 0 ? 0 : x < INFINITY ? x : penalty);
    }
}

double exm_round_loss_up(const exm_ground *ground, double loss)
{
    const double rows = ground->total_weight, margin = 1 - 4 * DBL_EPSILON;
    return ground->has_whole_sums ? fmax(ceil(loss * rows * margin) / rows * margin, loss) : loss;
}

size_t exm_mark_unserved(const exm_ground *ground, const exm_notes *notes, const double *distances,
                         size_t *labels)
{
    enum { UNSERVED, WEIGHT, LOSS, SUMS };
    exm_total sums[SUMS] = {{0}};
    if (ground->metric.finite_limit == INFINITY)
        return 0;
    for (size_t i = 0; i < ground->rows; i++) {
        const bool served = distances[i] <= ground->metric.finite_limit;
        const double weight = served ? exm_weight(ground, i) : 0;
        total_add(&sums[UNSERVED], !served);
        total_add(&sums[WEIGHT], weight);
        total_add_weighted(&sums[LOSS], weight, distances[i]);
        if (labels && !served)
            labels[i] = EXEMPLAR_UNSERVED;
    }
    exm_ranks_add_totals(ground->ranks, sums, SUMS);
    const size_t count = (size_t)total_value(sums[UNSERVED]);
    const double weight = total_value(sums[WEIGHT]);
    if (count > 0)
        exm_note(notes,
                 "%zu of %zu rows %s left unserved, at an infinite dissimilarity from every "
                 "exemplar; the loss on the others is %.11g",
                 count, ground->all_rows, count == 1 ? "is" : "are",
                 weight > 0 ? exm_ground_unscale(ground, total_value(sums[LOSS]) / weight) : 0);
    return count;
}
