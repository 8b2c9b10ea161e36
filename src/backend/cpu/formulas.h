/* The formulas that turn a squared distance into a metric's own, on SIMD vectors. Each keeps its
 * relative accuracy for near rows, where the plain formula would cancel. */
#ifndef EXM_BACKEND_CPU_FORMULAS_H
#define EXM_BACKEND_CPU_FORMULAS_H

#include "base/simd.h"
#include "ground/scaling.h"

/* 2 - 2 exp(-x), to a few roundoffs even where x is tiny. With x = n ln 2 - r, that is
 * 2 (1 - 2^-n) - 2^(1-n) (exp(r) - 1), and r is small enough for a short Taylor series. */
ALWAYS_INLINE vector saturate(vector x)
{
    enum { FRACTION_BITS = REAL_BITS == 32 ? 23 : 52, TERMS = REAL_BITS == 32 ? 7 : 13 };
    /* Adding this leaves a whole number in the lowest bits. */
    const vector rounder = vector_all((real)(3ULL << (FRACTION_BITS - 1)));
    x = vector_min(x, vector_all(40));
    const vector shifted = vector_fma(x, vector_all((real)1.4426950408889634), rounder);
    const vector n = shifted - rounder;
    /* The first part of ln 2 has so few bits that its product with n is exact. */
    const vector r = vector_fma(n, vector_all((real)1.4286068203094173e-6),
                                vector_fma(n, vector_all((real)0.693145751953125), -x));
    vector series = vector_all(1);
    EACH(i, TERMS - 1)
        series = vector_fma(series, r * (1 / (real)(TERMS - i)), vector_all(1));
    const vector_mask whole = (vector_mask)shifted - (vector_mask)rounder;
    const vector power = (vector)((vector_mask)vector_all(2) - (whole << FRACTION_BITS));
    return (2 - power) - power * r * series;
}

/* The arc over a chord, where gamma is 1 over the diameter's square. The series of asin(x) / x
 * serves up to a half, and beyond that asin(x) = pi / 2 - 2 asin(sqrt((1 - x) / 2)). */
ALWAYS_INLINE vector arc(vector squared, real gamma)
{
    enum { TERMS = REAL_BITS == 32 ? 10 : 24 };
    const vector chord = vector_root(squared), square = vector_min(squared * gamma, vector_all(1));
    const vector_mask is_far = square > (real)0.25;
    const real diameter = 1 / (real)__builtin_sqrt(gamma);
    const vector rest = vector_positive(1 - chord / diameter) / 2;
    const vector x = vector_where(is_far, rest) + vector_where(~is_far, square);
    vector series = vector_all(1);
#pragma GCC unroll 24
    for (int n = TERMS; n > 0; n--)
        series = vector_fma(series,
                            x * ((real)((2 * n - 1) * (2 * n - 1)) / (real)(2 * n * (2 * n + 1))),
                            vector_all(1));
    return vector_where(~is_far, chord * series) +
           vector_where(is_far,
                        diameter * ((real)1.5707963267948966 - 2 * vector_root(rest) * series));
}

/* As in src/metric/metric.c. */
ALWAYS_INLINE vector polynomial(const exm_scaling *scaling, vector squared, vector v_square,
                                vector s_square)
{
    const real gamma = (real)scaling->gamma, coef0 = (real)scaling->coef0;
    const vector a = gamma * v_square + coef0, b = gamma * s_square + coef0;
    const vector gap = gamma * (v_square - s_square), step = gamma * squared;
    const vector middle = (a + b) / 2, x = middle - step / 2;
    vector distance = step, apart = gap, b_power = b, x_power = x;
    for (unsigned n = 1; n < scaling->degree; n++) {
        distance = middle * distance + gap / 2 * apart + step * x_power;
        apart = a * apart + gap * b_power;
        b_power *= b;
        x_power *= x;
    }
    return vector_positive(distance);
}

#endif
