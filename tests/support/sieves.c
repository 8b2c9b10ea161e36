/* The four sieves, one row at a time. Every value is computed from its definition. */
#include "sieves.h"

#include <string.h>

enum { MOST_K = 12, LOWEST_STEP = -150, STEPS = 300 };

typedef struct {
    size_t rows[MOST_K], count;
    double value;
} sieve;

typedef struct {
    const objective *goal;
    const exemplar_matrix *stream;
    const exemplar_stream_options *options;
    size_t row;
    double m;
    sieve best;
} state;

static double value_with_row(const state *now, sieve own)
{
    own.rows[own.count++] = now->row;
    const exemplar_sets set = {1, (size_t[]){0, own.count}, own.rows, now->stream};
    return reference_score(now->goal, &set, 0).value;
}

static bool offer(state *now, sieve *own, double threshold)
{
    if (own->count == now->options->k)
        return false;
    const double value = value_with_row(now, *own), gain = value - own->value;
    if (gain <= 0 || gain < threshold)
        return false;
    own->rows[own->count++] = now->row;
    own->value = value;
    if (value > now->best.value)
        now->best = *own;
    return true;
}

static double halfway(const state *now, const sieve *own, double v)
{
    return (v / 2 - own->value) / (double)(now->options->k - own->count);
}

static double grid(const state *now, int step)
{
    return pow(1 + now->options->epsilon, LOWEST_STEP + step);
}

/* A sieve outside its range gets no rows, which is the same as not having it. */
static void offer_to_grid(state *now, sieve (*sieves)[3])
{
    const exemplar_stream_options *options = now->options;
    const double k = (double)options->k, m = now->m;
    const double low = fmax(m, now->best.value) / (2 * k * (1 + options->epsilon));
    const double share = (double)now->row / (double)options->length;
    const double salsa[] = {2.0 / 3, share < 0.1 ? 0.55 : 0.475, share < 0.8 ? 10 : 0.2};
    ck_assert(m == 0 || (low > grid(now, 0) && 2 * k * m < grid(now, STEPS)));
    for (int step = 0; step < STEPS; step++) {
        const double v = grid(now, step);
        if (options->optimizer == EXEMPLAR_STREAM_SIEVE && v >= m && v <= 2 * k * m)
            offer(now, sieves[step], halfway(now, sieves[step], v));
        if (options->optimizer == EXEMPLAR_STREAM_SIEVE_PLUS && v >= low && v <= m)
            offer(now, sieves[step], v);
        for (int rule = 0; rule < 3; rule++)
            if (options->optimizer == EXEMPLAR_STREAM_SALSA && v >= m && v <= k * m)
                offer(now, &sieves[step][rule], salsa[rule] * v / k);
    }
}

size_t reference_sieve(const objective *goal, const exemplar_matrix *stream,
                       const exemplar_stream_options *options, size_t *picks)
{
    ck_assert_uint_lt(options->k, MOST_K);
    sieve(*sieves)[3] = scratch(STEPS, sizeof *sieves), only = {.count = 0};
    state now = {goal, stream, options};
    size_t rejections = 0;
    for (int step = 0; now.row < stream->rows; now.row++) {
        const double single = value_with_row(&now, (sieve){.count = 0});
        if (single > now.m) {
            now.m = single;
            only = (sieve){.count = 0};
            rejections = 0;
            for (step = STEPS; grid(&now, step) > (double)options->k * now.m;)
                step--;
        }
        if (options->optimizer != EXEMPLAR_STREAM_THREE_SIEVES) {
            offer_to_grid(&now, sieves);
        } else if (offer(&now, &only, halfway(&now, &only, grid(&now, step)))) {
            rejections = 0;
        } else if (++rejections == options->patience) {
            rejections = 0;
            step -= grid(&now, step - 1) >= now.m;
        }
    }
    memcpy(picks, now.best.rows, now.best.count * sizeof *picks);
    return now.best.count;
}
