/* The kinds of row that lists are made from, and the distance of each. A row is `columns` words,
 * then a tail, and then zeros up to `row_words` of 32 bits. Lanes run across members.
 *
 *   CODES             four codes in a word; the tail is the head of src/data/coded_row.h
 *   JACCARD, HAMMING  32 bits in a word; the tail is their count, as a float
 *   GOWER             doubles: so many numbers as `gamma`, and then categories
 *   any other         floats, whose distance is a sum of direct differences
 *
 * All but the last give the host's distances to the bit. So no product that rounds is left for a
 * compiler to fuse with a sum, and a division is rounded as the host rounds it. */

#if defined(JACCARD) || defined(HAMMING)
#define BITS
#endif
#if defined(CODES) || defined(BITS)
#define WORD int
#else
#define WORD REAL
#endif

typedef WORD word;
typedef PASTE(WORD, VECTOR) words;
typedef PASTE(float, VECTOR) floats;
#define TO_FLOATS PASTE(convert_float, VECTOR)

/* For bits, `square` is their count. */
typedef struct {
    float step, square;
    int sum;
} row_tail;

INLINE row_tail tail_of(global const word *row, uint columns)
{
#if defined(CODES)
    return (row_tail){as_float(row[columns]), as_float(row[columns + 1]), row[columns + 2]};
#elif defined(BITS)
    return (row_tail){0, as_float(row[columns]), 0};
#else
    return (row_tail){0, 0, 0};
#endif
}

/* What is added up over the columns. */
typedef struct {
    words sum;
#ifdef GOWER
    PASTE(int, VECTOR) shared;
#endif
} running_sums;

#ifdef GOWER
#define NO_SUMS ((running_sums){(words)0, (PASTE(int, VECTOR))0})
#else
#define NO_SUMS ((running_sums){(words)0})
#endif

/* Floats start afresh after each SPAN columns. The others must go on from their totals. */
#if defined(CODES) || defined(BITS) || defined(GOWER)
#define START_SPAN(totals) (totals)
#define END_SPAN(totals, sums) (sums)
#else
#define START_SPAN(totals) NO_SUMS
#define END_SPAN(totals, sums) ((running_sums){(totals).sum + (sums).sum})
#endif

/* What a member's word becomes when it is staged. */
#ifdef CODES
#define STAGED_WORD RAISED
#else
#define STAGED_WORD(x) (x)
#endif

INLINE running_sums add_column(running_sums sums, words members, word query, uint column,
                               real gamma)
{
#if defined(CODES)
    sums.sum = add_byte_products(sums.sum, members, (words)query);
#elif defined(BITS)
    sums.sum += popcount(members ^ query);
#elif defined(GOWER)
    /* The test fails for a missing value. Two categories differ by 1 or more. */
    const words difference = fabs(members - query), known = difference >= 0 ? difference : (words)0;
    const words most = column < (uint)gamma ? (real)INFINITY : (real)1;
    sums.sum += LEAST(known, most);
    sums.shared -= PASTE(convert_int, VECTOR)(difference >= 0);
#elif defined(MANHATTAN)
    sums.sum += fabs(members - query);
#else
    sums.sum += (members - query) * (members - query);
#endif
    return sums;
}

/* OpenCL's own division may be off by 2.5 units in the last place. The remainders are exact. */
INLINE floats rounded_quotient(floats a, floats b)
{
    const floats inverse = 1 / b, guess = a * inverse,
                 near = fma(fma(-guess, b, a), inverse, guess), rest = fma(-near, b, a);
    const floats next = PASTE(as_float, VECTOR)(PASTE(as_int, VECTOR)(near) - 1 - 2 * (rest > 0));
    return fabs(fma(-next, b, a)) < fabs(rest) ? next : near;
}

/* From the sum of the products of two rows' codes. The type is float, or a vector of them. */
#define CODED_DISTANCE(type, sum, steps, squares, query)                                           \
    max(fma((steps) * (query).step * (sum), (type)-2, (squares) + (query).square), (type)0)

/* `steps` and `squares` are from the members' tails. */
INLINE floats distances_of(running_sums sums, floats steps, floats squares, row_tail query,
                           real gamma, real unit)
{
#if defined(CODES)
    return CODED_DISTANCE(floats, TO_FLOATS(sums.sum - RAISE * query.sum), steps, squares, query);
#elif defined(JACCARD)
    const floats apart = TO_FLOATS(sums.sum), twice_either = squares + query.square + apart;
    return rounded_quotient(2 * apart, twice_either > 0 ? twice_either : (floats)1) * unit;
#elif defined(HAMMING)
    return rounded_quotient(TO_FLOATS(sums.sum), (floats)gamma) * unit;
#elif defined(GOWER)
    const words shared = PASTE(convert_double, VECTOR)(sums.shared);
    return TO_FLOATS((shared > 0 ? sums.sum / shared : (words)1) * unit);
#else
    return sums.sum;
#endif
}

/* A bit for each lane of a comparison that holds, the first lane's lowest. */
INLINE uint lanes_that_hold(PASTE(int, VECTOR) holds)
{
#if VECTOR == 16 && defined(__AVX512DQ__)
    return __builtin_ia32_cvtd2mask512(holds);
#elif VECTOR == 8 && defined(__AVX__)
    return __builtin_ia32_movmskps256(as_float8(holds));
#else
    uint bits = 0;
    EACH(lane, VECTOR)
        bits |= ((const int *)&holds)[lane] & 1U << lane;
    return bits;
#endif
}
