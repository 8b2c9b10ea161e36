/* The innermost loop: a register tile of sums over the columns. Each column loads a few vectors of
 * ground rows, and broadcasts the members against them. */
#ifndef EXM_BACKEND_CPU_MULTIPLY_H
#define EXM_BACKEND_CPU_MULTIPLY_H

#include "backend/cpu/micro_kernel.h"
#include "base/simd.h"

#define BYTES_AHEAD 1536

typedef vector register_tile[TILE_MEMBERS][TILE_VECTORS];

#define EACH_CELL(b, a)                                                                            \
    EACH(b, TILE_MEMBERS)                                                                          \
        EACH(a, TILE_VECTORS)

/* What is added up, by metric and form. */
typedef enum { PRODUCT, SQUARE, LESSER, MAGNITUDE } term;

ALWAYS_INLINE vector add_term(term kind, vector v, const real *s, int member, vector sum)
{
    const vector difference = v - vector_all(*s);
    if (kind == PRODUCT)
        return vector_fma_member(v, s, member, sum);
    if (kind == SQUARE)
        return vector_fma(difference, difference, sum);
    return sum + (kind == LESSER ? vector_min(v, vector_all(*s)) : vector_magnitude(difference));
}

/* The steps from a member's number to that of the next member, and to that of the next column. */
typedef struct {
    size_t member, column;
} steps;

#define IN_PANELS ((steps){1, TILE_MEMBERS})

ALWAYS_INLINE void add_column(term kind, const vector **ground, const real **members, steps apart,
                              register_tile sums)
{
    EACH_CELL(b, a)
        sums[b][a] =
            add_term(kind, (*ground)[a], *members + (size_t)b * apart.member, b, sums[b][a]);
#if VECTOR_BYTES == 32
    /* With four members to a tile, rows go by too fast for the prefetcher of a shared core. */
    __builtin_prefetch((const char *)*ground + BYTES_AHEAD);
#endif
    *ground += TILE_VECTORS;
    *members += apart.column;
}

ALWAYS_INLINE void add_columns(term kind, const vector *ground, const real *members, steps apart,
                               size_t columns, register_tile sums)
{
    const real *end = members + columns * apart.column;
    /* On a core that shares its pipeline, counting takes slots from the multiply-adds. With only 16
     * registers, two columns a turn are slower all the same. */
    const bool in_pairs = kind == PRODUCT && TILE_MEMBERS == 8;
    if (in_pairs && columns % 2)
        add_column(kind, &ground, &members, apart, sums);
    while (members < end) {
        add_column(kind, &ground, &members, apart, sums);
        if (in_pairs)
            add_column(kind, &ground, &members, apart, sums);
    }
}

ALWAYS_INLINE void multiply(term kind, const vector *ground, const real *members, size_t columns,
                            bool first, register_tile totals, register_tile sums)
{
    EACH_CELL(b, a)
        sums[b][a] = vector_all(0);
    add_columns(kind, ground, members, IN_PANELS, columns, sums);
    if (!first) {
        EACH_CELL(b, a)
            sums[b][a] += totals[b][a];
    }
}

typedef void multiplier(const vector *ground, const real *members, size_t columns, bool first,
                        register_tile totals);

/* These need every register, so they stay out of their callers. */
#define DEFINE_MULTIPLIER(name, kind)                                                              \
    __attribute__((noinline, unused)) static void name(const vector *ground, const real *members,  \
                                                       size_t columns, bool first,                 \
                                                       register_tile totals)                       \
    {                                                                                              \
        register_tile sums;                                                                        \
        multiply(kind, ground, members, columns, first, totals, sums);                             \
        EACH_CELL(b, a)                                                                            \
            totals[b][a] = sums[b][a];                                                             \
    }

DEFINE_MULTIPLIER(add_products, PRODUCT)
DEFINE_MULTIPLIER(add_squares, SQUARE)
DEFINE_MULTIPLIER(add_lessers, LESSER)
DEFINE_MULTIPLIER(add_magnitudes, MAGNITUDE)

ALWAYS_INLINE void multiply_rows(multiplier *add, const vector *ground, const real *members,
                                 size_t columns, register_tile totals)
{
    size_t done = 0;
    do {
        const size_t span = columns - done < EXM_SPAN ? columns - done : EXM_SPAN;
        add(ground + done * TILE_VECTORS, members + done * TILE_MEMBERS, span, done == 0, totals);
        done += span;
    } while (done < columns);
}

#endif
