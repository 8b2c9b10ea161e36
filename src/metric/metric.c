/* The table of metrics, with each one's name, traits and formula. It also checks a metric's
 * parameters, and computes its formula in double precision. */
#include "metric/metric.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <math.h>
#include <stdlib.h>

/* clang-format off */
static const exm_traits metrics[] = {
    [EXEMPLAR_METRIC_SQEUCLIDEAN] = {"sqeuclidean", NULL, {EXM_SQUARES}, 2, INFINITY, EXM_LIKE_L2},
    [EXEMPLAR_METRIC_EUCLIDEAN] = {"euclidean", "EUCLIDEAN", {EXM_SQUARES, EXM_ROOT}, 1, INFINITY,
                                   EXM_LIKE_L2},
    [EXEMPLAR_METRIC_MANHATTAN] = {"manhattan", "MANHATTAN", {EXM_MAGNITUDES}, 1, INFINITY,
                                   EXM_CENTRED | EXM_CONVEX},
    [EXEMPLAR_METRIC_COSINE] = {"cosine", NULL, {EXM_SQUARES}, 2, INFINITY,
                                EXM_CENTRED | EXM_OF_DIRECTIONS | EXM_HALF_SAFE},
    [EXEMPLAR_METRIC_RBF] = {"rbf", "RBF", {EXM_SQUARES, EXM_SATURATED}, 0, 2,
                             EXM_CENTRED | EXM_HALF_SAFE | EXM_WITH_GAMMA},
    [EXEMPLAR_METRIC_POLYNOMIAL] = {"polynomial", "POLYNOMIAL", {EXM_SQUARES, EXM_POLYNOMIAL}, 0,
                                    INFINITY, EXM_WITH_GAMMA | EXM_WITH_DEGREE},
    [EXEMPLAR_METRIC_PRECOMPUTED] = {"precomputed", "PRECOMPUTED", {EXM_LOOKED_UP}, 1, INFINITY},
    [EXEMPLAR_METRIC_CUSTOM] = {"custom", "CUSTOM", {EXM_CALLED}, 1, INFINITY},
    [EXEMPLAR_METRIC_CORRELATION] = {"correlation", NULL, {EXM_SQUARES}, 2, INFINITY,
                                     EXM_CENTRED | EXM_OF_DIRECTIONS | EXM_LESS_MEANS | EXM_HALF_SAFE},
    [EXEMPLAR_METRIC_HAVERSINE] = {"haversine", "HAVERSINE", {EXM_SQUARES, EXM_ARC}, 1,
                                   M_PI * EXM_EARTH_RADIUS, EXM_CENTRED | EXM_CONVEX | EXM_ENCODED},
    [EXEMPLAR_METRIC_JACCARD] = {"jaccard", "JACCARD", {EXM_BITS, EXM_PER_UNION}, 1, 1, EXM_ENCODED},
    [EXEMPLAR_METRIC_HAMMING] = {"hamming", "HAMMING", {EXM_BITS, EXM_PER_COLUMN}, 1, 1, EXM_ENCODED},
    [EXEMPLAR_METRIC_GOWER] = {"gower", "GOWER", {EXM_MIXED}, 1, INFINITY, EXM_ENCODED},
};
/* clang-format on */

const exm_traits *exm_traits_of(exemplar_metric kind)
{
    if ((unsigned)kind < EXM_LENGTH(metrics))
        return &metrics[kind];
    exm_set_error("there is no metric %u", (unsigned)kind);
    return NULL;
}

static exemplar_status check_parameters(const exemplar_options *options, const exm_traits *traits)
{
    if (options->gamma != 0 && !exm_is(traits, EXM_WITH_GAMMA))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "only the metrics rbf and polynomial take gamma, not %s", traits->name);
    if ((options->degree != 0 || options->coef0) && !exm_is(traits, EXM_WITH_DEGREE))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "only the metric polynomial takes a degree and coef0, not %s",
                        traits->name);
    if (!(options->gamma >= 0 && isfinite(options->gamma)))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "gamma is %g, but must be finite and above 0",
                        options->gamma);
    if (options->degree > EXM_MOST_DEGREE)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the degree is %u, but must be from 1 to %d",
                        options->degree, EXM_MOST_DEGREE);
    if (options->coef0 && !(*options->coef0 >= 0 && isfinite(*options->coef0)))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "coef0 is %g, but must be finite and not negative, or a dissimilarity "
                        "could be negative",
                        *options->coef0);
    if (options->packed && traits->formula.term != EXM_BITS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "only the metrics jaccard and hamming take packed bits, not %s",
                        traits->name);
    if ((options->category_count > 0 || options->ranges || options->column_weights ||
         options->middles) &&
        traits->formula.term != EXM_MIXED)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "only the metric gower takes categories, ranges and column weights, not %s",
                        traits->name);
    if (exm_is_custom(traits) != (options->source || options->dissimilarity))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "EXEMPLAR_METRIC_CUSTOM goes with `source` or `dissimilarity`: give both "
                        "the metric and one of those, or neither");
    return EXEMPLAR_OK;
}

/* A device holds them in its constant memory, and in single precision. */
static exemplar_status weigh_columns(exm_metric *metric, const double *weights)
{
    enum { MOST_WEIGHTED_COLUMNS = 4096 };
    const size_t columns = metric->input_columns;
    double largest = weights ? 0 : 1;
    for (size_t c = 0; weights && c < columns; c++)
        largest = fmax(largest, weights[c]);
    if (weights && (columns > MOST_WEIGHTED_COLUMNS || largest == 0))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "column weights are for up to %d columns, and one must be above 0",
                        MOST_WEIGHTED_COLUMNS);
    for (size_t c = 0; c < columns; c++) {
        const double share = weights ? weights[c] / largest : 1;
        if (weights && !(share >= 1e-12 || weights[c] == 0))
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "the weight of column %zu is %g, but must be finite, and 0 or at least "
                            "1e-12 of the largest",
                            c, weights[c]);
        metric->mixed[metric->mixed[c].place].weight = share;
        metric->has_column_weights |= share != 1;
    }
    return EXEMPLAR_OK;
}

static exemplar_status describe_mixed(exm_metric *metric, const exemplar_options *options)
{
    const size_t columns = metric->input_columns;
    if (options->category_count > 0 && !options->categories)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there are %zu categories, but the list is NULL",
                        options->category_count);
    exm_mixed_column *mixed = metric->mixed = exm_allocate_zeros(columns, sizeof *mixed);
    if (!mixed)
        return EXEMPLAR_ERROR_MEMORY;
    for (size_t j = 0; j < options->category_count; j++) {
        if (options->categories[j] >= columns)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "the category column %zu is out of range, as there are %zu columns",
                            options->categories[j], columns);
        mixed[options->categories[j]].is_category = true;
    }
    size_t numbers = 0, last = columns;
    for (size_t c = 0; c < columns; c++) {
        mixed[c].place = mixed[c].is_category ? --last : numbers++;
        mixed[c].range = options->ranges ? options->ranges[c] : NAN;
        mixed[c].middle = options->ranges && options->middles && isfinite(options->middles[c])
                              ? options->middles[c]
                              : NAN;
        if (options->ranges && !mixed[c].is_category &&
            !(mixed[c].range >= 0 && isfinite(mixed[c].range)))
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "the range of column %zu is %g, but must be finite and not negative", c,
                            mixed[c].range);
    }
    metric->gamma = (double)numbers;
    return weigh_columns(metric, options->column_weights);
}

void exm_metric_free(exm_metric *metric)
{
    free(metric->source);
    free(metric->mixed);
}

exemplar_status exm_metric_init(exm_metric *metric, const exemplar_options *options, size_t columns)
{
    *metric = (exm_metric){.kind = options->metric,
                           .input_columns = columns,
                           .is_packed = options->packed,
                           .traits = exm_traits_of(options->metric),
                           .degree = options->degree ? options->degree : 3,
                           .gamma = options->gamma > 0 ? options->gamma : 1 / (double)columns,
                           .coef0 = options->coef0 ? *options->coef0 : 1,
                           .finite_limit = INFINITY,
                           .function = options->dissimilarity,
                           .context = options->dissimilarity_context};
    if (!metric->traits)
        return EXEMPLAR_ERROR_ARGUMENT;
    EXM_TRY(check_parameters(options, metric->traits));
    const exm_formula formula = metric->traits->formula;
    if (formula.finish == EXM_ARC && columns != 2)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        "haversine needs two columns, a latitude and a longitude, not %zu",
                        columns);
    if (formula.finish == EXM_ARC)
        metric->gamma = 1 / (4 * EXM_EARTH_RADIUS * EXM_EARTH_RADIUS);
    if (formula.term == EXM_BITS)
        metric->gamma = (double)columns * (metric->is_packed ? 8 : 1);
    if (formula.term == EXM_MIXED)
        return describe_mixed(metric, options);
    if (!options->source)
        return EXEMPLAR_OK;
    metric->source = exm_copy_text(options->source);
    return metric->source ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

/* Divides gamma and coef0 by a power of two, so that the largest base of a ground row lies from 1
 * to 2. That takes two steps, since the base itself may overflow. */
static void scale_polynomial(exm_metric *metric, int exponent, double largest_square)
{
    if (largest_square == 0)
        largest_square = 1;
    int top = ilogb(metric->gamma) + ilogb(largest_square) - 2 * exponent;
    if (metric->coef0 > 0 && ilogb(metric->coef0) > top)
        top = ilogb(metric->coef0);
    top += ilogb(ldexp(metric->gamma, -2 * exponent - top) * largest_square +
                 ldexp(metric->coef0, -top));
    metric->gamma = ldexp(metric->gamma, -2 * exponent - top);
    metric->coef0 = ldexp(metric->coef0, -top);
    metric->exponent = -top * (int)metric->degree;
    metric->may_cancel = metric->degree % 2 == 0 && metric->coef0 < metric->gamma * largest_square;
}

void exm_metric_scale(exm_metric *metric, int exponent, double largest_square)
{
    const exm_traits *traits = metric->traits;
    if (exm_is(traits, EXM_WITH_DEGREE))
        scale_polynomial(metric, exponent, largest_square);
    else if (exm_is(traits, EXM_WITH_GAMMA))
        metric->gamma = fmin(ldexp(metric->gamma, -2 * exponent), 0x1p1000);
    else
        metric->exponent = exm_is(traits, EXM_OF_DIRECTIONS) ? 1 : traits->power * exponent;
}

/* a^n + b^n - 2 x^n cancels for near rows, so it is built up from their differences, one degree at
 * a time. `apart` is a^n - b^n. */
static double polynomial(const exm_metric *metric, double squared, double v_square, double s_square)
{
    const double a = metric->gamma * v_square + metric->coef0;
    const double b = metric->gamma * s_square + metric->coef0;
    const double gap = metric->gamma * (v_square - s_square), step = metric->gamma * squared;
    const double middle = (a + b) / 2, x = middle - step / 2;
    double distance = step, apart = gap, b_power = b, x_power = x;
    for (unsigned n = 1; n < metric->degree; n++) {
        distance = middle * distance + gap / 2 * apart + step * x_power;
        apart = a * apart + gap * b_power;
        b_power *= b;
        x_power *= x;
    }
    return distance > 0 ? distance : 0;
}

void exm_metric_finish(const exm_metric *metric, size_t count, const double *squares,
                       double member_square, double *distances)
{
    if (metric->traits->formula.finish == EXM_ROOT)
        for (size_t i = 0; i < count; i++)
            distances[i] = sqrt(distances[i]);
    else if (metric->traits->formula.finish == EXM_SATURATED)
        for (size_t i = 0; i < count; i++)
            distances[i] = -2 * expm1(-metric->gamma * distances[i]);
    else if (metric->traits->formula.finish == EXM_POLYNOMIAL)
        for (size_t i = 0; i < count; i++)
            distances[i] = polynomial(metric, distances[i], squares[i], member_square);
    else if (metric->traits->formula.finish == EXM_ARC)
        for (size_t i = 0; i < count; i++)
            distances[i] = 2 * EXM_EARTH_RADIUS * asin(fmin(sqrt(metric->gamma * distances[i]), 1));
    else if (metric->traits->formula.finish == EXM_PER_COLUMN)
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            distances[i] /= metric->gamma;
    else if (metric->traits->formula.finish == EXM_PER_UNION)
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            /* The last term matters only for two empty rows. */
            distances[i] =
                2 * distances[i] / (squares[i] + member_square + distances[i] + 0x1p-100);
}

double exm_metric_norm(const exm_metric *metric, double from_centre)
{
    /* RBF levels off far from the centre, but its rounding errors keep to its first slope. */
    if (metric->traits->formula.finish == EXM_SATURATED)
        return fmin(2 * metric->gamma * from_centre, 0x1p900);
    if (metric->traits->formula.finish == EXM_ARC || !exm_is_tiled(metric->traits))
        return sqrt(from_centre);
    double norm = from_centre;
    exm_metric_finish(metric, 1, &from_centre, 0, &norm);
    return norm;
}

double exm_metric_reach(const exm_metric *metric, double norm, double other_norm)
{
    if (!exm_is_tiled(metric->traits))
        return INFINITY;
    /* No arc is longer than half a circle over its chord. */
    if (metric->traits->formula.finish == EXM_ARC)
        return 1.6 * (norm + other_norm);
    if (metric->traits->power == 1)
        return norm + other_norm;
    const double root = sqrt(norm) + sqrt(other_norm);
    return root * root;
}

double exm_metric_extent(const exm_metric *metric, size_t columns, int bits)
{
    if (!exm_is(metric->traits, EXM_WITH_DEGREE))
        return INFINITY;
    return sqrt((exp2((double)bits / metric->degree) - metric->coef0) / metric->gamma /
                (double)columns);
}

exemplar_metric exm_lookup_metric(void)
{
    return EXEMPLAR_METRIC_PRECOMPUTED;
}
