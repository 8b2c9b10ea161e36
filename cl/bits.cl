/* The distances of jaccard and hamming, for pairwise.cl. A column is a word of 32 bits, and a norm
 * is a row's count of them. For hamming, gamma is the count of all bits. */

/* A work-item takes so many neighbouring rows at once. */
#define RUN 8

#if PRECISION == 64
#define WORDS(x) convert_uint8(x)
#define WORD(x) ((uint)(x))
#else
#define WORDS(x) as_uint8(x)
#define WORD(x) as_uint(x)
#endif

typedef PASTE(REAL, 8) run;

/* Places beyond the last row repeat it. */
INLINE run load_run(global const real *from, uint count)
{
    if (count >= RUN)
        return vload8(0, from);
    real some[RUN];
    EACH(i, RUN)
        some[i] = from[min(i, count - 1)];
    return vload8(0, some);
}

/* Adds two more words to `low`, bit by bit, and returns the carries. */
INLINE uint8 carries(uint8 *low, uint8 a, uint8 b)
{
    const uint8 odd = a ^ b, high = (a & b) | (odd & *low);
    *low ^= odd;
    return high;
}

/* Carry-save adders leave one count of bits for eight words (Harley and Seal). Doubles and the
 * last rows go without them, since they would need too many registers. */
INLINE run count_bits(global const real *v, uint v_stride, uint count, global const real *s,
                      uint s_stride, uint columns)
{
#define APART(c) (WORDS(load_run(v + (c)*v_stride, count)) ^ WORD(s[(c)*s_stride]))
    uint8 ones = 0, twos = 0, fours = 0, eights = 0;
    uint c = 0;
    for (; PRECISION == 32 && count >= RUN && c + 8 <= columns; c += 8) {
        uint8 high[2];
        EACH(h, 2) {
            const uint8 a = carries(&ones, APART(c + 4 * h), APART(c + 4 * h + 1));
            high[h] = carries(&twos, a, carries(&ones, APART(c + 4 * h + 2), APART(c + 4 * h + 3)));
        }
        eights += popcount(carries(&fours, high[0], high[1]));
    }
    uint8 sum = 8 * eights + 4 * popcount(fours) + 2 * popcount(twos) + popcount(ones);
    for (; c < columns; c++)
        sum += popcount(APART(c));
    return PASTE(convert_, PASTE(REAL, 8))(as_int8(sum));
}

INLINE void find_least(real *least, uint row, uint count, uint set, PAIR_ARGUMENTS)
{
    const run own_bits = load_run(planes + NORMS * rows + row, count);
    run nearest = INFINITY;
    for (uint slot = set; slot < sizes[set] * lanes; slot += lanes) {
        const run apart =
            count >= RUN
                ? count_bits(ground + row, rows, RUN, members + slot, depth * lanes, columns)
                : count_bits(ground + row, rows, count, members + slot, depth * lanes, columns);
#ifdef JACCARD
        const run found = 2 * apart / fmax(own_bits + norms[slot] + apart, (real)1);
#else
        const run found = apart / gamma;
#endif
        nearest = LEAST(nearest, found);
    }
    vstore8(nearest, 0, least);
}
