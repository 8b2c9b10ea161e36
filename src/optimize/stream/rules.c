/* The rules of SieveStreaming (Badanidiyuru et al., 2014), SieveStreaming++ (Kazemi et al., 2019),
 * ThreeSieves (Buschjäger et al., 2020) and Salsa (Norouzi-Fard et al., 2018). They are pure
 * functions of a few numbers, and hold no rows. */
#include "optimize/stream/rules.h"

#include "base/sizes.h"

#include <math.h>
#include <stdbool.h>

/* Salsa accepts a gain of c v / k. Its c changes once, at a share of the stream. docs/streams.md
 * says where these come from. */
static const struct {
    double early, until, late;
} salsa[] = {
    {2.0 / 3, 1, 2.0 / 3}, /* fixed */
    {0.55, 0.1, 0.475},    /* high-low */
    {10, 0.8, 0.2},        /* dense */
};

static double level(const exm_rules *rules, long step)
{
    const double bits = (double)step * log2(1 + rules->epsilon);
    /* In the caller's units it may be beyond a double's range. */
    return fabs(bits) < 1000 ? ldexp(pow(1 + rules->epsilon, (double)step), rules->exponent)
                             : exp2(bits + rules->exponent);
}

exm_place exm_place_at(const exm_rules *rules, long step, unsigned rule)
{
    return (exm_place){step, rule, level(rules, step)};
}

/* The highest step that is no more than x. */
static long step_below(const exm_rules *rules, double x)
{
    const long step = lround((log2(x) - rules->exponent) / log2(1 + rules->epsilon));
    return step - (level(rules, step) > x);
}

static long step_above(const exm_rules *rules, double x)
{
    const long step = step_below(rules, x);
    return step + (level(rules, step) < x);
}

exm_grid exm_grid_of(const exm_rules *rules, double single, double best)
{
    const double k = (double)rules->k;
    if (rules->optimizer == EXEMPLAR_STREAM_SIEVE_PLUS) {
        const double low = fmax(single, best) / (2 * k * (1 + rules->epsilon));
        return (exm_grid){step_above(rules, fmax(low, 0x1p-1074)), step_below(rules, single), 1};
    }
    const long highest =
        step_below(rules, (rules->optimizer == EXEMPLAR_STREAM_SIEVE ? 2 : 1) * k * single);
    const long lowest = step_above(rules, single);
    /* With k = 1, the range from m to k m may hold no step. */
    return (exm_grid){lowest < highest ? lowest : highest, highest,
                      rules->optimizer == EXEMPLAR_STREAM_SALSA ? EXM_LENGTH(salsa) : 1};
}

double exm_threshold(const exm_rules *rules, exm_place place, double value, size_t size,
                     size_t position)
{
    const double v = place.level;
    if (rules->optimizer == EXEMPLAR_STREAM_SIEVE_PLUS)
        return v;
    if (rules->optimizer != EXEMPLAR_STREAM_SALSA)
        return (v / 2 - value) / (double)(rules->k - size);
    const bool early = (double)position < salsa[place.rule].until * (double)rules->length;
    return (early ? salsa[place.rule].early : salsa[place.rule].late) * v / (double)rules->k;
}
