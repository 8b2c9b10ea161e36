/* What all kernels share: their types, their arguments and the end of a cell.
 *
 * The host defines PRECISION (16, 32 or 64), SPAN and one of:
 *   FORM_DOT     distances are |v|^2 + |s|^2 - 2 v.s
 *   FORM_HALF    the same, with products in half precision
 *   FORM_DIRECT  distances are |v - s|^2
 * Columns are added SPAN at a time, and then those sums, which keeps the rounding error small.
 *
 * Buffers, all under 2^31 elements:
 *   ground   column-major: column c of row i is at c * rows + i
 *   planes   five arrays of `rows` numbers: norm, weight, cap, slack, and a carried minimum
 *   members  interleaved: column c of member m of lane j is at (c * depth + m) * lanes + j. A lane
 * is a set or, where a set is dealt out to `pieces` neighbouring lanes, a piece of one. A lane that
 * has fewer than `depth` members repeats one. norms    the members' squared lengths, laid out as
 * one column of `members` sizes    each lane's number of members, falling work     the work matrix.
 * Its column for block b of this launch holds the gains of all sets, then their losses, then their
 * doubts, from b * 3 * sets onwards. */

#if PRECISION == 64
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define REAL double
#else
#define REAL float
#endif

#define PASTE_TOKENS(a, b) a##b
#define PASTE(a, b) PASTE_TOKENS(a, b)

#define INLINE static inline __attribute__((always_inline))
#define EACH(i, count) _Pragma("unroll") for (uint i = 0; i < (count); i++)

typedef REAL real;

#if PRECISION == 16
#define STORED half
#define LOAD(buffer, index) vload_half(index, buffer)
#else
#define STORED REAL
#define LOAD(buffer, index) ((buffer)[index])
#endif

enum { NORMS, WEIGHTS, CAPS, SLACKS, CARRIED };

/* A set too large for one chunk goes alone, and carries its minima from one chunk to the next. */
enum { RESUME = 1, SUSPEND = 2 };

#define KERNEL_ARGUMENTS                                                                           \
    global const STORED *restrict ground, global real *restrict planes,                            \
        global const STORED *restrict members, global const real *restrict norms,                  \
        global const uint *restrict sizes, global real *restrict work, const uint rows,            \
        const uint columns, const uint first_row, const uint lanes, const uint depth,              \
        const uint pieces, const uint carry

/* These work on numbers and on vectors alike. A ground row's norm is the same for every member, so
 * RANK leaves it out and DISTANCE adds it to the minimum. */
#ifdef FORM_DIRECT
#define ACCUMULATE(sum, v, s) sum += ((v) - (s)) * ((v) - (s))
#define RANK(sum, member_norm) (sum)
#define DISTANCE(rank, ground_norm) (rank)
#else
#define ACCUMULATE(sum, v, s) sum += (v) * (s)
#define RANK(sum, member_norm) ((member_norm)-2 * (sum))
#define DISTANCE(rank, ground_norm) POSITIVE((rank) + (ground_norm))
#endif

#define LEAST(a, b) ((a) < (b) ? (a) : (b))
#define POSITIVE(x) ((x) > 0 ? (x) : 0)
#define GAIN(distance, cap) POSITIVE((cap) - (distance))
#define DOUBT(distance, cap, slack) ((distance) <= (cap) + (slack) ? (slack) : 0)

/* Takes in and passes on the minimum of a set that spans chunks. */
INLINE real carry_over(real least, global real *planes, uint rows, uint row, uint carry)
{
    global real *carried = planes + CARRIED * rows + row;
    if (carry & RESUME)
        least = LEAST(least, *carried);
    if (carry & SUSPEND)
        *carried = least;
    return least;
}
