/* Counts the bits in which rows differ, 64 at a time or, with AVX2, 2,048. Several rows share each
 * word of the other row, and their counts do not wait for each other. */
#include "ground/measure.h"

#include <string.h>

enum { ROWS_AT_ONCE = 4 };

#ifdef __AVX2__
#include <immintrin.h>

enum { BLOCK_PAIRS = 32 };

/* Adds two more vectors to `low`, bit by bit, and returns the carries. */
static inline __m256i carries(__m256i *low, __m256i a, __m256i b)
{
    const __m256i odd = a ^ b, high = (a & b) | (odd & *low);
    *low ^= odd;
    return high;
}

/* Each byte's count of bits, times 2 to that power. A table has the count for each half of a byte.
 */
static inline __m256i count_bytes(__m256i bits, int power)
{
    const __m256i table = _mm256_slli_epi16(
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4)),
        power);
    const __m256i half = _mm256_set1_epi8(15);
    return _mm256_add_epi8(_mm256_shuffle_epi8(table, bits & half),
                           _mm256_shuffle_epi8(table, _mm256_srli_epi16(bits, 4) & half));
}

/* Carry-save adders leave four vectors to count in place of eight (Harley and Seal). */
static inline int64_t count_blocks(const __m256i_u *row, const __m256i_u *other, size_t blocks)
{
    __m256i sums = _mm256_setzero_si256();
    for (const __m256i_u *end = row + 8 * blocks; row < end; row += 8, other += 8) {
        __m256i ones = row[0] ^ other[0],
                twos = carries(&ones, row[1] ^ other[1], row[2] ^ other[2]);
        const __m256i a = carries(&ones, row[3] ^ other[3], row[4] ^ other[4]);
        const __m256i b = carries(&ones, row[5] ^ other[5], row[6] ^ other[6]);
        const __m256i fours = carries(&twos, a, b);
        const __m256i bytes = _mm256_add_epi8(
            _mm256_add_epi8(count_bytes(ones, 0), count_bytes(row[7] ^ other[7], 0)),
            _mm256_add_epi8(count_bytes(twos, 1), count_bytes(fours, 2)));
        sums += _mm256_sad_epu8(bytes, _mm256_setzero_si256());
    }
    const __m128i two = _mm256_castsi256_si128(sums) + _mm256_extracti128_si256(sums, 1);
    return _mm_cvtsi128_si32(two + _mm_unpackhi_epi64(two, two));
}
#endif

static inline uint64_t pair_at(const void *words, size_t number)
{
    uint64_t pair;
    memcpy(&pair, (const char *)words + number * sizeof pair, sizeof pair);
    return pair;
}

__attribute__((always_inline)) static inline void
count_rows(const char *rows, size_t count, size_t pairs, const void *other, double *distances)
{
    int64_t sums[ROWS_AT_ONCE] = {0};
    size_t c = 0;
#ifdef __AVX2__
    c = pairs / BLOCK_PAIRS * BLOCK_PAIRS;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        sums[i] = c ? count_blocks((const void *)(rows + i * pairs * sizeof(uint64_t)), other,
                                   c / BLOCK_PAIRS)
                    : 0;
#endif
#pragma GCC unroll 2
    for (; c < pairs; c++) {
        const uint64_t own = pair_at(other, c);
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            sums[i] += __builtin_popcountll(pair_at(rows, i * pairs + c) ^ own);
    }
    for (size_t i = 0; i < count; i++)
        distances[i] = (double)sums[i];
}

void EXM_FOR_ISA(exm_count_bits)(const void *rows, size_t count, size_t words, const void *other,
                                 double *distances)
{
    const size_t bytes = words * sizeof(uint32_t);
    size_t i = 0;
    for (; i + ROWS_AT_ONCE <= count; i += ROWS_AT_ONCE)
        count_rows((const char *)rows + i * bytes, ROWS_AT_ONCE, words / 2, other, distances + i);
    for (; i < count; i++)
        count_rows((const char *)rows + i * bytes, 1, words / 2, other, distances + i);
}
