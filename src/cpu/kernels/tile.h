/* The micro-kernel, for every precision and instruction set. Lanes run across ground rows and
 * members are broadcast, so sets of any sizes follow each other with no padding. */
#ifndef EXM_TILE_H
#define EXM_TILE_H

#include "cpu/kernels.h"
#include "cpu/kernels/simd.h"

enum { PANEL_ROWS = TILE_VECTORS * LANES };

typedef vector register_tile[TILE_MEMBERS][TILE_VECTORS];

/* Adds up products, or squared differences, over some columns. */
ALWAYS_INLINE void multiply(bool direct, const vector *ground, const real *members, size_t columns,
                            register_tile sums)
{
    UNROLLED
    for (int b = 0; b < TILE_MEMBERS; b++) {
        UNROLLED
        for (int a = 0; a < TILE_VECTORS; a++)
            sums[b][a] = vector_all(0);
    }
    _Pragma("GCC unroll 2")
    for (size_t c = 0; c < columns; c++, ground += TILE_VECTORS, members += TILE_MEMBERS) {
        UNROLLED
        for (int b = 0; b < TILE_MEMBERS; b++) {
            const vector member = vector_all(members[b]);
            UNROLLED
            for (int a = 0; a < TILE_VECTORS; a++) {
                const vector left = direct ? member - ground[a] : member;
                sums[b][a] = vector_fma(left, direct ? left : ground[a], sums[b][a]);
            }
        }
    }
}

/* The same over a whole row, one span at a time. */
ALWAYS_INLINE void multiply_rows(bool direct, const vector *ground, const real *members,
                                 size_t columns, register_tile totals)
{
    multiply(direct, ground, members, columns < EXM_SPAN ? columns : EXM_SPAN, totals);
    for (size_t first = EXM_SPAN; first < columns; first += EXM_SPAN) {
        register_tile sums;
        multiply(direct, ground + first * TILE_VECTORS, members + first * TILE_MEMBERS,
                 columns - first < EXM_SPAN ? columns - first : EXM_SPAN, sums);
        UNROLLED
        for (int b = 0; b < TILE_MEMBERS; b++) {
            UNROLLED
            for (int a = 0; a < TILE_VECTORS; a++)
                totals[b][a] += sums[b][a];
        }
    }
}

/* Adds one panel's share to the sums of a set that has ended. */
ALWAYS_INLINE void close_set(bool direct, const vector *planes, size_t stride,
                             vector nearest[TILE_VECTORS], vector sums[EXM_SUMS])
{
    vector gain = sums[0], loss = sums[1], doubt = sums[2];
    UNROLLED
    for (int a = 0; a < TILE_VECTORS; a++) {
        const vector *row = planes + a;
        const vector weight = row[EXM_WEIGHTS * stride], cap = row[EXM_CAPS * stride];
        const vector slack = row[EXM_SLACKS * stride];
        const vector distance =
            direct ? nearest[a] : vector_positive(nearest[a] + row[EXM_NORMS * stride]);
        gain = vector_fma(weight, vector_positive(cap - distance), gain);
        loss = vector_fma(weight, distance, loss);
        doubt = vector_fma(weight, vector_where(distance <= cap + slack, slack), doubt);
        nearest[a] = vector_all(INFINITY);
    }
    sums[0] = gain;
    sums[1] = loss;
    sums[2] = doubt;
}

ALWAYS_INLINE void run_tile(bool direct, const exm_tile *tile)
{
    const size_t columns = tile->columns, stride = tile->stride / LANES;
    const unsigned closing = tile->closing;
    const real *norms = tile->member_norms;
    vector sums[TILE_MEMBERS][EXM_SUMS];
    for (int b = 0; b < TILE_MEMBERS; b++)
        sums[b][0] = sums[b][1] = sums[b][2] = vector_all(0);

    for (size_t at = 0; at < tile->panels * TILE_VECTORS; at += TILE_VECTORS) {
        register_tile totals;
        multiply_rows(direct, (const vector *)tile->ground + at * columns, tile->members, columns,
                      totals);
        vector nearest[TILE_VECTORS], *stored = (vector *)tile->nearest + at;
        UNROLLED
        for (int a = 0; a < TILE_VECTORS; a++)
            nearest[a] = stored[a];
        UNROLLED
        for (int b = 0; b < TILE_MEMBERS; b++) {
            /* The ground row's norm is the same for all members, so it waits for the minimum. */
            UNROLLED
            for (int a = 0; a < TILE_VECTORS; a++)
                nearest[a] = vector_min(
                    nearest[a], direct
                                    ? totals[b][a]
                                    : vector_fma(vector_all(-2), totals[b][a], vector_all(norms[b])));
            if (closing >> b & 1)
                close_set(direct, (const vector *)tile->planes + at, stride, nearest, sums[b]);
        }
        UNROLLED
        for (int a = 0; a < TILE_VECTORS; a++)
            stored[a] = nearest[a];
    }

    exm_sums *out = tile->sums;
    for (int b = 0; b < TILE_MEMBERS; b++)
        if (closing >> b & 1)
            *out++ = (exm_sums){vector_sum(sums[b][0]), vector_sum(sums[b][1]),
                                vector_sum(sums[b][2])};
}

static void run_dot_tile(const exm_tile *tile)
{
    run_tile(false, tile);
}

static void run_direct_tile(const exm_tile *tile)
{
    run_tile(true, tile);
}

#endif
