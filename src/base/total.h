/* A sum that keeps its own rounding error. With about 106 bits, sums that are equal on paper come
 * out equal whatever the order of their terms, so ties stay ties. */
#ifndef EXM_BASE_TOTAL_H
#define EXM_BASE_TOTAL_H

#include <math.h>

typedef struct {
    double high, low;
} exm_total;

/* Knuth's two-sum. */
static inline void two_sum(double *high, double *low, double term)
{
    const double sum = *high + term, taken = sum - *high;
    *low += (*high - (sum - taken)) + (term - taken);
    *high = sum;
}

static inline void total_add(exm_total *total, double term)
{
    two_sum(&total->high, &total->low, term);
}

static inline void total_add_weighted(exm_total *total, double weight, double term)
{
    const double product = weight * term;
    total_add(total, product);
    if (weight != 1)
        total->low += fma(weight, term, -product);
}

/* The two are added apart, since their difference would be rounded. */
static inline void total_add_difference(exm_total *total, double weight, double minuend,
                                        double subtrahend)
{
    total_add_weighted(total, weight, minuend);
    total_add_weighted(total, weight, -subtrahend);
}

static inline void total_merge(exm_total *total, exm_total other)
{
    total_add(total, other.high);
    total->low += other.low;
}

static inline double total_value(exm_total total)
{
    return total.high + total.low;
}

#endif
