/* Error bounds for the forms of a distance. docs/accuracy.md derives them. */
#include "core/rounding.h"

#include "core/sizes.h"

static const struct {
    double stored;    /* the unit roundoff of a coordinate */
    double summed;    /* that of the arithmetic */
    double underflow; /* what a coordinate, or the root of its square, can lose near zero */
    double largest;
    double promise;
    double leeway; /* how much more of a loss the rounding of coordinates may appear to cost */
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

exm_rounding exm_rounding_of(exm_form form, exemplar_type precision, size_t columns, double scale,
                             exm_caution caution)
{
    const double width = (double)columns;
    const double additions = (double)(min_size(columns, EXM_SPAN) + divide_up(columns, EXM_SPAN));
    if (form == EXM_FORM_HOST)
        return (exm_rounding){.of_distance = 2 * (additions + 8) * 0x1p-53};

    const double unit = precisions[precision].summed;
    const bool worst = caution == EXM_WORST_CASE;
    /* The error of a sum of products, as a share of the sum of their magnitudes. */
    double share = unit * (worst ? 1.01 * additions + 8 : additions / 8 + 2);
    exm_rounding rounding = {
        .stored = precisions[precision].stored * (worst ? 1.01 : fmin(0.5, 0.75 / sqrt(width))),
        .underflow = 2 * precisions[precision].underflow * sqrt(width) / scale,
    };
    if (form == EXM_FORM_HALF) {
        share += 0x1p-11 * (worst ? HALF_TERMS + 1 : HALF_TERMS / 8.0);
        rounding.underflow = 0x1p-12 * sqrt(width) / scale;
    }
    /* Norms and exact distances are added in double precision, which counts only in FP64. */
    if (worst)
        share += 2 * (additions + 8) * 0x1p-53;
    if (form == EXM_FORM_DIRECT) {
        rounding.of_distance = share;
    } else {
        /* |s| <= |v| + sqrt(m), so 2 |v| |s| <= |v|^2 + |s|^2 <= 3 norm + 2 m. */
        rounding.of_norm = share * (worst ? 3.1 : 2);
        rounding.of_distance = share * (worst ? 2.1 : 1);
    }
    return rounding;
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

bool exm_loss_is_accurate(exm_rounding rounding, exemplar_type precision, double mean_norm,
                          double loss)
{
    rounding.stored /= precisions[precision].leeway;
    return isfinite(loss) &&
           exm_distance_error(&rounding, mean_norm, loss) <= exm_tolerance(precision) * loss;
}

double exm_form_limit(exm_form form, exemplar_type precision)
{
    /* Ground coordinates are below 32, and 16 * 32 * 64 fits a half. */
    return form == EXM_FORM_HALF ? 64 : precisions[precision].largest;
}
