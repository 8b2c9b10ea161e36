/* The dissimilarities by their textbook formulas. */
#include "metrics.h"

static double uphill(void *context, const double *v, const double *s, size_t columns)
{
    (void)context;
    double sum = 0;
    for (size_t c = 0; c < columns; c++)
        sum += s[c] > v[c] ? 2 * (s[c] - v[c]) : v[c] - s[c];
    return sum;
}

exemplar_options options_for(exemplar_metric metric)
{
    exemplar_options options = variant_options();
    options.metric = metric;
    if (metric == EXEMPLAR_METRIC_GOWER) {
        static const size_t categories[] = {3, 1};
        options.categories = categories;
        options.category_count = LENGTH(categories);
    }
    if (metric == EXEMPLAR_METRIC_CUSTOM) {
        options.dissimilarity = uphill;
        options.source = "real dissimilarity(point v, point s, uint columns) {\n"
                         "    real sum = 0;\n"
                         "    for (uint c = 0; c < columns; c++)\n"
                         "        sum += fmax(2 * (at(s, c) - at(v, c)), at(v, c) - at(s, c));\n"
                         "    return sum;\n"
                         "}";
    }
    return options;
}

static long double dot(const double *v, const double *s, size_t columns)
{
    long double sum = 0;
    for (size_t c = 0; c < columns; c++)
        sum += (long double)v[c] * s[c];
    return sum;
}

static long double gamma_of(const exemplar_options *options, size_t columns)
{
    return options->gamma > 0 ? options->gamma : 1 / (double)columns;
}

static long double mercer(const exemplar_options *options, const double *v, const double *s,
                          size_t columns)
{
    const long double base =
        gamma_of(options, columns) * dot(v, s, columns) + (options->coef0 ? *options->coef0 : 1);
    long double power = 1;
    for (unsigned n = 0; n < (options->degree ? options->degree : 3); n++)
        power *= base;
    return power;
}

static double cosine(const double *v, const double *s, size_t columns)
{
    const long double lengths = sqrtl(dot(v, v, columns) * dot(s, s, columns));
    return lengths > 0 ? fmax((double)(1 - dot(v, s, columns) / lengths), 0) : 1;
}

static double correlation(const double *v, const double *s, size_t columns)
{
    long double v_mean = 0, s_mean = 0, product = 0, v_square = 0, s_square = 0;
    for (size_t c = 0; c < columns; c++) {
        v_mean += v[c];
        s_mean += s[c];
    }
    for (size_t c = 0; c < columns; c++) {
        const long double x = v[c] - v_mean / columns, y = s[c] - s_mean / columns;
        product += x * y;
        v_square += x * x;
        s_square += y * y;
    }
    return v_square * s_square > 0 ? fmax((double)(1 - product / sqrtl(v_square * s_square)), 0)
                                   : 1;
}

static double haversine(const double *v, const double *s)
{
    const long double radians = acosl(-1) / 180;
    const long double up = sinl((v[0] - s[0]) * radians / 2),
                      along = sinl((v[1] - s[1]) * radians / 2);
    const long double square =
        up * up + cosl(v[0] * radians) * cosl(s[0] * radians) * along * along;
    return (double)(2 * 6371.0088L * asinl(sqrtl(fminl(square, 1))));
}

static double by_bits(const exemplar_options *options, const double *v, const double *s,
                      size_t columns)
{
    const size_t bits = options->packed ? 8 : 1;
    double apart = 0, either = 0;
    for (size_t j = 0; j < columns * bits; j++) {
        const unsigned x = (unsigned)v[j / bits] >> j % bits & 1,
                       y = (unsigned)s[j / bits] >> j % bits & 1;
        apart += x != y;
        either += x || y;
    }
    return apart / (options->metric == EXEMPLAR_METRIC_HAMMING ? (double)(columns * bits)
                                                               : fmax(either, 1));
}

static double gower(const exemplar_options *options, const double *v, const double *s,
                    size_t columns)
{
    double sum = 0, shared = 0;
    for (size_t c = 0; c < columns; c++) {
        bool is_category = false;
        for (size_t j = 0; j < options->category_count; j++)
            is_category = is_category || options->categories[j] == c;
        if (isnan(v[c]) || isnan(s[c]))
            continue;
        shared++;
        if (is_category)
            sum += v[c] != s[c];
        else if (options->ranges[c] > 0)
            sum += fabs(v[c] - s[c]) / options->ranges[c];
    }
    return shared > 0 ? sum / shared : 1;
}

double reference_dissimilarity(const exemplar_options *options, const double *v, const double *s,
                               size_t columns)
{
    double sum = 0;
    switch (options->metric) {
    case EXEMPLAR_METRIC_CUSTOM:
        return options->dissimilarity(options->dissimilarity_context, v, s, columns);
    case EXEMPLAR_METRIC_CORRELATION:
        return correlation(v, s, columns);
    case EXEMPLAR_METRIC_HAVERSINE:
        return haversine(v, s);
    case EXEMPLAR_METRIC_JACCARD:
    case EXEMPLAR_METRIC_HAMMING:
        return by_bits(options, v, s, columns);
    case EXEMPLAR_METRIC_GOWER:
        return gower(options, v, s, columns);
    case EXEMPLAR_METRIC_COSINE:
        return cosine(v, s, columns);
    case EXEMPLAR_METRIC_POLYNOMIAL:
        return (double)(mercer(options, v, v, columns) + mercer(options, s, s, columns) -
                        2 * mercer(options, v, s, columns));
    case EXEMPLAR_METRIC_MANHATTAN:
        for (size_t c = 0; c < columns; c++)
            sum += fabs(v[c] - s[c]);
        return sum;
    default:
        for (size_t c = 0; c < columns; c++)
            sum += (v[c] - s[c]) * (v[c] - s[c]);
    }
    if (options->metric == EXEMPLAR_METRIC_RBF)
        return -2 * expm1((double)-gamma_of(options, columns) * sum);
    return options->metric == EXEMPLAR_METRIC_EUCLIDEAN ? sqrt(sum) : sum;
}
