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

double reference_dissimilarity(const exemplar_options *options, const double *v, const double *s,
                               size_t columns)
{
    double sum = 0;
    switch (options->metric) {
    case EXEMPLAR_METRIC_CUSTOM:
        return options->dissimilarity(options->dissimilarity_context, v, s, columns);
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
