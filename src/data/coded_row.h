/* A row in one byte for each column. Each coordinate is rounded to a whole number of the row's own
 * steps, so a far row makes no other coarser. The products of two such rows add up exactly, and so
 * their squared distance is the same with any instruction set. */
#ifndef EXM_DATA_CODED_ROW_H
#define EXM_DATA_CODED_ROW_H

#include "base/sizes.h"

#include <stdint.h>

/* x86 multiplies a signed byte by an unsigned one, which is a code raised by this. AVX2 then adds
 * two such products in 16 bits, and with no larger code would they fit. */
enum { EXM_LARGEST_CODE = 90 };

/* With no smaller step, no distance or part of one is subnormal, which a GPU might flush to 0. */
#define EXM_LEAST_STEP 0x1p-50

/* Up to so many columns, a sum of products fits 32 bits. */
enum { EXM_MOST_CODED_COLUMNS = 1 << 16 };

/* A kernel may read so many bytes past the last row. */
enum { EXM_CODE_OVERRUN = 64 };

typedef struct {
    float step, square; /* the second is the squared length of the rounded row */
    int32_t sum;        /* of the codes */
    int8_t codes[];     /* with zeros up to a multiple of four */
} exm_coded_row;

static inline size_t exm_coded_row_bytes(size_t columns)
{
    return sizeof(exm_coded_row) + round_up(columns, 4);
}

/* The squared distance of two rows, from the sum of their squares, the product of their steps and
 * the sum of their codes' products. It takes floats or vectors of them, and is 0 for equal rows. */
#define EXM_CODED_DISTANCE(squares, steps, products) ((squares)-2 * ((steps) * (products)))

/* About the squared distance from a row to its rounded self. */
static inline float exm_coding_error(const exm_coded_row *row, size_t columns)
{
    return row->step * row->step * (float)columns / 12;
}

#endif
