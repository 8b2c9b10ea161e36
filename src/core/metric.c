/* The dissimilarity: its parameters, its units, and its formula in double precision. */
#include "core/metric.h"

#include "core/error.h"
#include "core/memory.h"

#include <math.h>

static exemplar_status check_parameters(const exemplar_options *options)
{
    const exemplar_metric kind = options->metric;
    const bool polynomial = kind == EXEMPLAR_METRIC_POLYNOMIAL;
    if (options->gamma != 0 && !polynomial && kind != EXEMPLAR_METRIC_RBF)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "only the metrics rbf and polynomial take gamma");
    if ((options->degree != 0 || options->coef0) && !polynomial)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "only the metric polynomial takes a degree and coef0");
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
    if ((kind == EXEMPLAR_METRIC_CUSTOM) != (options->source || options->dissimilarity))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "EXEMPLAR_METRIC_CUSTOM goes with `source` or `dissimilarity`: give both "
                        "the metric and one of those, or neither");
    return EXEMPLAR_OK;
}

exemplar_status exm_metric_init(exm_metric *metric, const exemplar_options *options, size_t columns)
{
    *metric = (exm_metric){.kind = options->metric,
                           .degree = options->degree ? options->degree : 3,
                           .gamma = options->gamma > 0 ? options->gamma : 1 / (double)columns,
                           .coef0 = options->coef0 ? *options->coef0 : 1,
                           .finite_limit = INFINITY,
                           .function = options->dissimilarity,
                           .context = options->dissimilarity_context};
    if ((unsigned)options->metric > EXEMPLAR_METRIC_CUSTOM)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no metric %u",
                        (unsigned)options->metric);
    EXM_TRY(check_parameters(options));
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
    switch (metric->kind) {
    case EXEMPLAR_METRIC_SQEUCLIDEAN:
        metric->exponent = 2 * exponent;
        break;
    case EXEMPLAR_METRIC_COSINE:
        metric->exponent = 1;
        break;
    case EXEMPLAR_METRIC_RBF:
        metric->gamma = fmin(ldexp(metric->gamma, -2 * exponent), 0x1p1000);
        break;
    case EXEMPLAR_METRIC_POLYNOMIAL:
        scale_polynomial(metric, exponent, largest_square);
        break;
    default:
        metric->exponent = exponent;
    }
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
    if (metric->kind == EXEMPLAR_METRIC_EUCLIDEAN)
        for (size_t i = 0; i < count; i++)
            distances[i] = sqrt(distances[i]);
    else if (metric->kind == EXEMPLAR_METRIC_RBF)
        for (size_t i = 0; i < count; i++)
            distances[i] = -2 * expm1(-metric->gamma * distances[i]);
    else if (metric->kind == EXEMPLAR_METRIC_POLYNOMIAL)
        for (size_t i = 0; i < count; i++)
            distances[i] = polynomial(metric, distances[i], squares[i], member_square);
}

double exm_metric_norm(const exm_metric *metric, double from_centre)
{
    /* RBF levels off far from the centre, but its rounding errors keep to its first slope. */
    if (metric->kind == EXEMPLAR_METRIC_RBF)
        return fmin(2 * metric->gamma * from_centre, 0x1p900);
    double norm = from_centre;
    exm_metric_finish(metric, 1, &from_centre, 0, &norm);
    return norm;
}

double exm_metric_reach(const exm_metric *metric, double norm, double other_norm)
{
    if (!exm_is_tiled(metric->kind))
        return INFINITY;
    if (metric->kind == EXEMPLAR_METRIC_EUCLIDEAN || metric->kind == EXEMPLAR_METRIC_MANHATTAN)
        return norm + other_norm;
    const double root = sqrt(norm) + sqrt(other_norm);
    return root * root;
}

double exm_metric_extent(const exm_metric *metric, size_t columns, int bits)
{
    if (metric->kind != EXEMPLAR_METRIC_POLYNOMIAL)
        return INFINITY;
    return sqrt((exp2((double)bits / metric->degree) - metric->coef0) / metric->gamma /
                (double)columns);
}
