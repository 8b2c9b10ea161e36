/* The micro-kernel, for every precision and instruction set. Lanes run across ground rows and
 * members are broadcast, so sets of any sizes follow each other with no padding. */
#ifndef EXM_TILE_H
#define EXM_TILE_H

#include "cpu/kernels.h"
#include "cpu/kernels/simd.h"

enum { PANEL_ROWS = TILE_VECTORS * LANES };

typedef vector register_tile[TILE_MEMBERS][TILE_VECTORS];

#define EACH_CELL(b, a)                                                                            \
    EACH(b, TILE_MEMBERS)                                                                          \
        EACH(a, TILE_VECTORS)

/* Adds up products, or squared differences, over a span of columns. */
ALWAYS_INLINE void multiply(bool direct, const vector *ground, const real *members, size_t columns,
                            bool first, register_tile totals)
{
    register_tile sums;
    EACH_CELL(b, a)
        sums[b][a] = vector_all(0);
    const real *end = members + columns * TILE_MEMBERS;
    do {
        EACH_CELL(b, a) {
            const vector difference = ground[a] - vector_all(members[b]);
            sums[b][a] = direct ? vector_fma(difference, difference, sums[b][a])
                                : vector_fma_member(ground[a], members + b, b, sums[b][a]);
        }
        ground += TILE_VECTORS;
        members += TILE_MEMBERS;
    } while (members < end);
    if (!first) {
        EACH_CELL(b, a)
            sums[b][a] += totals[b][a];
    }
    EACH_CELL(b, a)
        totals[b][a] = sums[b][a];
}

/* These two need every register, so they stay out of their callers. */
__attribute__((noinline)) static void multiply_dot(const vector *ground, const real *members,
                                                   size_t columns, bool first, register_tile totals)
{
    multiply(false, ground, members, columns, first, totals);
}

__attribute__((noinline)) static void multiply_direct(const vector *ground, const real *members,
                                                      size_t columns, bool first,
                                                      register_tile totals)
{
    multiply(true, ground, members, columns, first, totals);
}

ALWAYS_INLINE void multiply_rows(bool direct, const vector *ground, const real *members,
                                 size_t columns, register_tile totals)
{
    size_t done = 0;
    do {
        const size_t span = columns - done < EXM_SPAN ? columns - done : EXM_SPAN;
        (direct ? multiply_direct : multiply_dot)(
            ground + done * TILE_VECTORS, members + done * TILE_MEMBERS, span, done == 0, totals);
        done += span;
    } while (done < columns);
}

/* Adds one panel's share to the sums of a set that has ended. */
ALWAYS_INLINE void close_set(bool direct, const vector *planes, size_t stride,
                             vector nearest[TILE_VECTORS], vector sums[EXM_SUMS])
{
    vector gain = sums[0], loss = sums[1], doubt = sums[2];
    EACH(a, TILE_VECTORS) {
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
        EACH(a, TILE_VECTORS)
            nearest[a] = stored[a];
        EACH(b, TILE_MEMBERS) {
            /* The ground row's norm is the same for all members, so it waits for the minimum. */
            EACH(a, TILE_VECTORS)
                nearest[a] =
                    vector_min(nearest[a], direct ? totals[b][a]
                                                  : vector_fma(vector_all(-2), totals[b][a],
                                                               vector_all(norms[b])));
            if (closing >> b & 1)
                close_set(direct, (const vector *)tile->planes + at, stride, nearest, sums[b]);
        }
        EACH(a, TILE_VECTORS)
            stored[a] = nearest[a];
    }

    exm_sums *out = tile->sums;
    for (int b = 0; b < TILE_MEMBERS; b++)
        if (closing >> b & 1)
            *out++ =
                (exm_sums){vector_sum(sums[b][0]), vector_sum(sums[b][1]), vector_sum(sums[b][2])};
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
