/* Counts the bits in which rows differ, 64 at a time. Several rows share each word of the other
 * row, and their counts do not wait for each other. */
#include "data/measure.h"

#include <string.h>

enum { ROWS_AT_ONCE = 4 };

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
#pragma GCC unroll 2
    for (size_t c = 0; c < pairs; c++) {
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
