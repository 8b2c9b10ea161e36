/* What all kernels share: their types, their arguments and the end of a cell.
 *
 * The host defines PRECISION (16, 32 or 64), SPAN and one of:
 *   FORM_DOT     squared distances are |v|^2 + |s|^2 - 2 v.s
 *   FORM_HALF    the same, with products in half precision
 *   FORM_DIRECT  squared distances are |v - s|^2
 * Columns are added SPAN at a time, and then those sums, which keeps the rounding error small.
 * For a metric other than the squared distance it also defines EUCLIDEAN, MANHATTAN, RBF,
 * POLYNOMIAL (as the degree), HAVERSINE, JACCARD, HAMMING, GOWER, PRECOMPUTED or CUSTOM.
 *
 * The buffers of the evaluation, all under 2^31 elements:
 *
 * ground: column-major. Column c of row i is at c * rows + i.
 *
 * planes: five arrays of `rows` numbers: norm, weight, cap, distance error, and a carried minimum.
 *
 * members: interleaved. Column c of member m of lane j is at (c * depth + m) * lanes + j. A lane is
 * a set or, where a set is dealt out to `pieces` neighbouring lanes, a piece of one. A lane that
 * has fewer than `depth` members repeats one.
 *
 * norms: the members' norms, laid out as one column of `members`.
 *
 * sizes: each lane's number of members, falling.
 *
 * work: the work matrix. Its column for block b of this launch holds the gains of all sets, then
 * their losses, then their gain errors, from b * 3 * sets onwards. With EMIT it holds each set's
 * distances from the rows of this launch instead, one set after another. */

#if PRECISION == 64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define REAL double
#else
#define REAL float
#endif

#define PASTE_TOKENS(a, b) a##b
#define PASTE(a, b) PASTE_TOKENS(a, b)

#define INLINE static inline __attribute__((always_inline))
#define ROLLED _Pragma("unroll 1")
#define EACH(i, count) _Pragma("unroll") for (uint i = 0; i < (count); i++)

#ifndef CUSTOM
typedef REAL real;
#endif

#if PRECISION == 16
#define STORED half
#define LOAD(buffer, index) vload_half(index, buffer)
#else
#define STORED REAL
#define LOAD(buffer, index) ((buffer)[index])
#endif

enum { NORMS, WEIGHTS, CAPS, DISTANCE_ERRORS, CARRIED };

/* A set too large for one chunk goes alone, and carries its minima from one chunk to the next. */
enum { RESUME = 1, SUSPEND = 2, EMIT = 4 };

#define KERNEL_ARGUMENTS                                                                           \
    global const STORED *restrict ground, global real *restrict planes,                            \
        global const STORED *restrict members, global const real *restrict norms,                  \
        global const uint *restrict sizes, global real *restrict work, const uint rows,            \
        const uint columns, const uint first_row, const uint end_row, const uint lanes,            \
        const uint depth, const uint pieces, const uint mode, const real gamma, const real coef0,  \
        const real relative_error

/* Those that pairwise.cl needs for a distance. */
#define PAIR_ARGUMENTS                                                                             \
    global const STORED *ground, global const real *planes, global const STORED *members,          \
        global const real *norms, global const uint *sizes, uint rows, uint columns, uint lanes,   \
        uint depth, uint mode, real gamma

/* The last three arguments, for the functions that use the macros below. */
#define FORMULA_ARGUMENTS real gamma, real coef0, real relative_error
#define FORMULA gamma, coef0, relative_error

/* A device limits the size of one buffer, so a long array of items lies in up to four. Each has
 * the same count of items. */
#define PARTS(name)                                                                                \
    global uint *name##0, global uint *name##1, global uint *name##2, global uint *name##3,        \
        const uint name##_in_part
#define PARTS_OF(name) name##0, name##1, name##2, name##3, name##_in_part

INLINE global uint *item_in_parts(PARTS(items), uint item, size_t words)
{
    const uint part = item / items_in_part;
    global uint *start = part < 2 ? (part == 0 ? items0 : items1) : (part == 2 ? items2 : items3);
    return start + (item - part * items_in_part) * words;
}

/* All of these work on numbers and on vectors alike. */
#define LEAST(a, b) ((a) < (b) ? (a) : (b))
#define POSITIVE(x) ((x) > 0 ? (x) : 0)
#define GAIN(distance, cap) POSITIVE((cap) - (distance))
#define GAIN_ERROR(distance, cap, error) ((distance) <= (cap) + (error) ? (error) : 0)

/* Manhattan's dot form is |v - s| = v + s - 2 min(v, s), with a row's sum as its norm. */
#if defined(MANHATTAN) && defined(FORM_DIRECT)
#define ACCUMULATE(sum, v, s) sum += fabs((v) - (s))
#elif defined(MANHATTAN)
#define ACCUMULATE(sum, v, s) sum += LEAST(v, s)
#elif defined(FORM_DIRECT)
#define ACCUMULATE(sum, v, s) sum += ((v) - (s)) * ((v) - (s))
#else
#define ACCUMULATE(sum, v, s) sum += (v) * (s)
#endif

/* A ground row's norm is the same for every member, so it can wait for the minimum. */
#ifdef FORM_DIRECT
#define PARTIAL(sum, member_norm) (sum)
#define COMPLETE(partial, ground_norm) (partial)
#else
#define PARTIAL(sum, member_norm) ((member_norm)-2 * (sum))
#define COMPLETE(partial, ground_norm) POSITIVE((partial) + (ground_norm))
#endif

/* RANK orders a row's members, and DISTANCE turns the least rank into the row's distance. A kernel
 * first says DEFINE_RANK with the type that it works on. */
#ifdef POLYNOMIAL
/* As in src/metric/metric.c. Unrolled for each cell of a tile, it would need too many registers. */
#define DEFINE_RANK(type)                                                                          \
    INLINE type polynomial(type squared, type v_square, type s_square, real gamma, real coef0)     \
    {                                                                                              \
        const type a = gamma * v_square + coef0, b = gamma * s_square + coef0;                     \
        const type gap = gamma * (v_square - s_square), step = gamma * squared;                    \
        const type middle = (a + b) * 0.5f, x = middle - step * 0.5f;                              \
        type distance = step, apart = gap, b_power = b, x_power = x;                               \
        ROLLED                                                                                     \
        for (uint n = 1; n < POLYNOMIAL; n++) {                                                    \
            distance = middle * distance + gap * 0.5f * apart + step * x_power;                    \
            apart = a * apart + gap * b_power;                                                     \
            b_power *= b;                                                                          \
            x_power *= x;                                                                          \
        }                                                                                          \
        return POSITIVE(distance);                                                                 \
    }
#define RANK(sum, member_norm, ground_norm)                                                        \
    polynomial(COMPLETE(PARTIAL(sum, member_norm), ground_norm), ground_norm, member_norm, gamma,  \
               coef0)
#define DISTANCE(rank, ground_norm) (rank)
#else
#define DEFINE_RANK(type)
#define RANK(sum, member_norm, ground_norm) PARTIAL(sum, member_norm)
#if defined(EUCLIDEAN)
#define DISTANCE(rank, ground_norm) sqrt(COMPLETE(rank, ground_norm))
#elif defined(HAVERSINE)
#define DISTANCE(rank, ground_norm)                                                                \
    (asin(sqrt(fmin(gamma * COMPLETE(rank, ground_norm), (real)1))) / sqrt(gamma))
#elif defined(RBF)
#define DISTANCE(rank, ground_norm) (-2 * expm1(-gamma * COMPLETE(rank, ground_norm)))
#else
#define DISTANCE(rank, ground_norm) COMPLETE(rank, ground_norm)
#endif
#endif

/* The root of a dot form is least certain near 0; see EXM_LAW_ROOT in src/ground/error_bound.h. */
#if defined(EUCLIDEAN) && !defined(FORM_DIRECT)
#define ERROR(distance, distance_error)                                                            \
    (LEAST((distance_error) / (distance) * (distance_error), distance_error) +                     \
     relative_error * (distance))
#else
#define ERROR(distance, distance_error) (distance_error)
#endif

/* Takes in and passes on the minimum of a set that spans chunks. */
INLINE real carry_over(real least, global real *planes, uint rows, uint row, uint mode)
{
    global real *carried = planes + CARRIED * rows + row;
    if (mode & RESUME)
        least = LEAST(least, *carried);
    if (mode & SUSPEND)
        *carried = least;
    return least;
}
