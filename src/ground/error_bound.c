/* Error bounds for the forms of a distance. docs/accuracy.md derives them. */
#include "ground/error_bound.h"

#include "base/sizes.h"

static const struct {
    double stored;    /* the unit roundoff of a coordinate */
    double summed;    /* that of the arithmetic */
    double underflow; /* what a coordinate, or the root of its square, can lose near zero */
    double largest;
    double promise;
    double allowance; /* how much more of a loss the rounding of coordinates may appear to cost */
} precisions[] = {
    /* Rounding to FP32 matters only where rows lie 80 times nearer to their members than to the
     * centre. Either those are tight clusters, for which 1e-3 is promised, or there are many
     * members, whose roundings cancel. */
    [EXEMPLAR_FP32] = {0x1p-24, 0x1p-24, 0x1p-55, 0x1p40, 1e-5, 8},
    [EXEMPLAR_FP64] = {0x1p-53, 0x1p-53, 0x1p-500, 0x1p400, 1e-12, 1},
    [EXEMPLAR_FP16] = {0x1.01p-11, 0x1p-24, 0x1p-25, 0x1p15, 1e-2, 1},
};

/* The most products that EXM_FORM_HALF adds in half precision. */
enum { HALF_TERMS = 16 };

/* Far more than a root, an exponential or one degree of a polynomial adds, in roundoffs. */
enum { FINISHING = 8 };

static double chained_additions(size_t columns)
{
    return (double)(min_size(columns, EXM_SPAN) + divide_up(columns, EXM_SPAN));
}

/* For the squared Euclidean distance. The other metrics start from it. */
static exm_error_bound squared_bound(exm_form form, const exm_scaling *scaling, size_t columns,
                                     exm_caution caution)
{
    const exemplar_type precision = scaling->precision;
    const double width = (double)columns, additions = chained_additions(columns);
    const double unit = precisions[precision].summed;
    const bool worst = caution == EXM_WORST_CASE;
    /* The error of a sum of products, as a share of the sum of their magnitudes. */
    double share = unit * (worst ? 1.01 * additions + 8 : additions / 8 + 2);
    exm_error_bound bound = {
        .stored = precisions[precision].stored * (worst ? 1.01 : fmin(0.5, 0.75 / sqrt(width))),
        .underflow = 2 * precisions[precision].underflow * sqrt(width) / scaling->scale,
    };
    if (form == EXM_FORM_HALF) {
        share += 0x1p-11 * (worst ? HALF_TERMS + 1 : HALF_TERMS / 8.0);
        bound.underflow = 0x1p-12 * sqrt(width) / scaling->scale;
    }
    /* Norms and exact distances are added in double precision, which counts only in FP64. */
    if (worst)
        share += 2 * (additions + 8) * 0x1p-53;
    if (form >= EXM_FORM_DIRECT) {
        bound.of_distance = share;
    } else {
        /* |s| <= |v| + sqrt(m), so 2 |v| |s| <= |v|^2 + |s|^2 <= 3 norm + 2 m. */
        bound.of_norm = share * (worst ? 3.1 : 2);
        bound.of_distance = share * (worst ? 2.1 : 1);
    }
    return bound;
}

/* Splits each mixed term between the norm and the distance, by 2 a b <= a^2 + b^2. */
static exm_error_bound root_bound(exm_error_bound squared)
{
    const double stored = squared.stored;
    return (exm_error_bound){.of_norm =
                                 1.02 * (squared.of_norm + 2 * stored + 12 * stored * stored),
                             .of_distance = 1.02 * (squared.of_distance + 5 * stored),
                             .underflow = 1.02 * squared.underflow * sqrt(1 / stored + 3),
                             .law = EXM_LAW_ROOT};
}

/* Each degree can pass on the error of the first. Rounded squared lengths act as moved points. */
static exm_error_bound polynomial_bound(const exm_ground *ground, const exm_scaling *scaling,
                                        exm_form form, exm_caution caution)
{
    const exm_metric *metric = &ground->metric;
    const bool worst = caution == EXM_WORST_CASE;
    const double degree = metric->degree, unit = precisions[scaling->precision].summed;
    const double lengths = unit + (worst ? 2 * chained_additions(ground->columns) * 0x1p-53 : 0);
    if (metric->may_cancel && form > EXM_FORM_DOT)
        form = EXM_FORM_DOT;
    exm_error_bound bound = squared_bound(form, scaling, ground->columns, caution);
    const double growth = worst ? 4 * degree : degree;
    bound.of_norm *= growth;
    bound.of_distance = growth * (bound.of_distance + (worst ? FINISHING : 1) * unit);
    bound.stored = degree * (bound.stored + (worst ? lengths : lengths / 2));
    bound.underflow = bound.underflow * degree * sqrt(metric->gamma * exp2(degree)) +
                      precisions[exm_sum_type(scaling->precision)].underflow;
    return bound;
}

/* Bits are counted exactly. A mixed row is added up in one chain, and so are its weights. */
static exm_error_bound untiled_bound(exm_term term, exemplar_type precision, size_t columns,
                                     exm_caution caution)
{
    const double unit = precisions[precision].summed,
                 chain = term == EXM_MIXED ? (double)columns : 0;
    return (exm_error_bound){
        .of_distance = unit * (caution == EXM_WORST_CASE ? 2 * (chain + FINISHING) : chain / 8 + 2),
        .stored = term == EXM_MIXED ? unit * (caution == EXM_WORST_CASE ? 1.01 : 0.5) : 0,
        .underflow = term == EXM_MIXED ? precisions[precision].underflow : 0,
        .law = EXM_LAW_LENGTH};
}

/* Up to a third of the way round, an arc moves at most twice as far as its chord. Near the far side
 * it moves by the root of that, which only a proof allows for. */
static exm_error_bound arc_bound(const exm_ground *ground, exm_error_bound chord,
                                 exm_caution caution)
{
    const double diameter = 2 * EXM_EARTH_RADIUS;
    const double far_error = exm_distance_error(&chord, ground->largest_norm, diameter);
    if (caution == EXM_WORST_CASE && 2 * ground->largest_norm + far_error > 0.85 * diameter)
        chord.of_distance += sqrt(far_error / diameter);
    return (exm_error_bound){0, 2 * chord.of_distance, 2 * chord.stored, 2 * chord.underflow,
                             EXM_LAW_LENGTH};
}

static exm_error_bound plain_bound(const exm_ground *ground, const exm_scaling *scaling,
                                   exm_form form, exm_caution caution)
{
    const exemplar_type sum_type = exm_sum_type(scaling->precision);
    const double finishing =
        precisions[sum_type].summed * (caution == EXM_WORST_CASE ? FINISHING : 1);
    const size_t columns = exm_pair_columns(ground);
    const exm_formula formula = scaling->traits->formula;
    if (formula.finish == EXM_POLYNOMIAL)
        return polynomial_bound(ground, scaling, form, caution);
    /* In its widest precision, a custom metric's value is exact by definition. */
    if (formula.term == EXM_CALLED)
        return (exm_error_bound){.law = EXM_LAW_LENGTH};
    if (form < EXM_FORM_HOST && (formula.term == EXM_BITS || formula.term == EXM_MIXED))
        return untiled_bound(formula.term, scaling->precision,
                             ground->metric.has_column_weights ? 2 * columns + 8 : columns,
                             caution);
    if (form == EXM_FORM_HOST)
        return (exm_error_bound){.of_distance =
                                     2 * (chained_additions(columns) + 8 + FINISHING) * 0x1p-53,
                                 .law = EXM_LAW_LENGTH};

    exm_error_bound bound = squared_bound(form, scaling, columns, caution);
    if (exm_is_squared(formula))
        return bound;
    bound.of_distance += finishing;
    if (formula.finish == EXM_SATURATED) {
        bound.underflow =
            bound.underflow * sqrt(2 * ground->metric.gamma) + precisions[sum_type].underflow;
        return bound;
    }
    if (formula.finish == EXM_ROOT && form < EXM_FORM_DIRECT)
        return root_bound(bound);
    bound.law = EXM_LAW_LENGTH;
    if (formula.term == EXM_MAGNITUDES)
        bound.underflow *= sqrt((double)columns);
    return bound;
}

exm_error_bound exm_error_bound_of(const exm_ground *ground, const exm_scaling *scaling,
                                   exm_form form, exm_caution caution)
{
    const exm_error_bound plain = plain_bound(ground, scaling, form, caution);
    /* The host's arcs are the ones that count. */
    return scaling->traits->formula.finish == EXM_ARC && form < EXM_FORM_HOST
               ? arc_bound(ground, plain, caution)
               : plain;
}

double exm_summing_error(exemplar_type precision)
{
    /* No kernel and reduction together chain 600 additions, and none is left with 2^31 / 16 sums
     * to add in double precision. */
    return 600 * precisions[precision].summed + 0x1p-26;
}

double exm_tolerance(exemplar_type precision)
{
    /* The rest is left for the sum over ground rows. */
    return 0.8 * precisions[precision].promise;
}

exm_error_bound exm_loss_error_bound(exm_error_bound bound, exemplar_type precision)
{
    bound.stored /= precisions[precision].allowance;
    return bound;
}

double exm_form_limit(exm_form form, exemplar_type precision)
{
    /* Ground coordinates are below 32, and 16 * 32 * 64 fits a half. */
    return form == EXM_FORM_HALF ? 64 : precisions[precision].largest;
}
