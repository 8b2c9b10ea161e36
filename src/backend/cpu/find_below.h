/* Finds which of a query's distances may enter its list. The kernels for floats and for codes share
 * this. */
#ifndef EXM_BACKEND_CPU_FIND_BELOW_H
#define EXM_BACKEND_CPU_FIND_BELOW_H

#include "base/simd.h"

#include <float.h>
#include <math.h>

/* The arrays have room up to a whole vector. `limits` may be NULL, and else has one more for each
 * place. */
ALWAYS_INLINE size_t list_below(const float *distances, size_t count, float limit,
                                const float *limits, uint32_t *places)
{
    size_t found = 0;
    for (uint32_t at = 0; at < count; at += LANES) {
        const vector own =
            limits ? -vector_min(-vector_load(limits + at), vector_all(-limit)) : vector_all(limit);
        found += vector_list_below(vector_load(distances + at), own, at, places + found);
    }
    while (found > 0 && places[found - 1] >= count)
        found--;
    return found;
}

/* Gives a limit that at least `wanted` of the distances are below, and not many more. An empty list
 * would otherwise take in every one, and push most out again. */
static float first_limit(const float *distances, size_t count, size_t wanted)
{
    enum { MOST_STEPS = 10 };
    const size_t whole = count / LANES * LANES;
    if (whole < 2 * wanted)
        return INFINITY;
    vector least = vector_all(FLT_MAX), sums = {0};
    for (size_t at = 0; at < whole; at += LANES) {
        least = vector_min(least, vector_load(distances + at));
        sums += vector_load(distances + at);
    }
    float low = 0, high = INFINITY;
    float guess = vector_sum(wanted <= LANES ? least / LANES : sums / (float)whole);
    for (int step = 0; step < MOST_STEPS && guess > 0; step++) {
        vector counts = {0};
        for (size_t at = 0; at < whole; at += LANES)
            counts += vector_where(vector_load(distances + at) < guess, vector_all(1));
        const float below = vector_sum(counts);
        *(below >= (float)wanted ? &high : &low) = guess;
        if (below >= (float)wanted && below <= 1.5F * (float)wanted + 4)
            break;
        guess = high == INFINITY ? 1.25F * guess : low == 0 ? 0.8F * guess : (low + high) / 2;
    }
    return high;
}

#endif
