/* Arithmetic on sizes. Sums and products saturate, so a size that is too large fails at its
 * allocation. */
#ifndef EXM_BASE_SIZES_H
#define EXM_BASE_SIZES_H

#include <stdint.h>
#include <stdlib.h>

#define EXM_KIB ((size_t)1 << 10)
#define EXM_MIB ((size_t)1 << 20)
#define EXM_LENGTH(array) (sizeof(array) / sizeof *(array))

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* `low` wins where the two limits cross. */
static inline size_t clamp_size(size_t x, size_t low, size_t high)
{
    return max_size(low, min_size(x, high));
}

static inline size_t divide_up(size_t a, size_t b)
{
    return a / b + (a % b != 0);
}

static inline size_t round_up(size_t a, size_t multiple)
{
    return divide_up(a, multiple) * multiple;
}

static inline size_t round_down(size_t a, size_t multiple)
{
    return a - a % multiple;
}

/* These three stop at SIZE_MAX, which no allocation and no budget accepts. */
static inline size_t times(size_t a, size_t b)
{
    size_t product;
    return __builtin_mul_overflow(a, b, &product) ? SIZE_MAX : product;
}

static inline size_t plus(size_t a, size_t b)
{
    return a > SIZE_MAX - b ? SIZE_MAX : a + b;
}

static inline size_t to_size(double x)
{
    return x >= (double)SIZE_MAX ? SIZE_MAX : (size_t)x;
}

/* Stops at 0. */
static inline size_t minus(size_t a, size_t b)
{
    return a > b ? a - b : 0;
}

/* For qsort(). */
static inline int compare_sizes(const void *left, const void *right)
{
    const size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return (a > b) - (a < b);
}

/* Sorts them, drops the repeats, and returns how many are left. */
static inline size_t sort_distinct(size_t *sizes, size_t count)
{
    size_t left = 0;
    qsort(sizes, count, sizeof *sizes, compare_sizes);
    for (size_t i = 0; i < count; i++)
        if (left == 0 || sizes[i] != sizes[left - 1])
            sizes[left++] = sizes[i];
    return left;
}

#endif
