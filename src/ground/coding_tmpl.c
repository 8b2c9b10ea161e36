/* Rounds one row to codes. It adds up only whole numbers, so the width of the vectors changes
 * nothing. */
#include "ground/coding.h"

#include <math.h>

void EXM_FOR_ISA(exm_coder)(const double *numbers, double scale, size_t columns, exm_coded_row *row)
{
    /* Not every compiler vectorises a plain search for the largest, so it keeps several. */
    enum { WAYS = 8 };
    double most[WAYS] = {0}, largest = 0;
    size_t done = 0;
    for (; done + WAYS <= columns; done += WAYS)
#pragma GCC unroll 8
        for (size_t way = 0; way < WAYS; way++)
            most[way] =
                fabs(numbers[done + way]) > most[way] ? fabs(numbers[done + way]) : most[way];
    for (size_t j = 0; j < WAYS + columns - done; j++) {
        const double other = j < WAYS ? most[j] : fabs(numbers[done + j - WAYS]);
        largest = other > largest ? other : largest;
    }
    largest = largest > 0 ? fmax(largest, EXM_LEAST_STEP * EXM_LARGEST_CODE / scale) : 0;
    const double factor = largest > 0x1p-900 ? EXM_LARGEST_CODE / largest : 0;
    int8_t *codes = row->codes;
    int32_t sum = 0, squares = 0;
#pragma omp simd reduction(+ : sum, squares)
    for (size_t c = 0; c < columns; c++) {
        const int32_t code = (int32_t)(numbers[c] * factor + 128.5) - 128;
        codes[c] = (int8_t)code;
        sum += code;
        squares += code * code;
    }
    for (size_t c = columns; c % 4; c++)
        codes[c] = 0;
    row->step = (float)(largest * scale / EXM_LARGEST_CODE);
    row->square = row->step * row->step * (float)squares;
    row->sum = sum;
}
