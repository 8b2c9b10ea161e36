/* The micro-kernels for coded rows. Lanes run across members, and four codes of a query are
 * broadcast. */
#define REAL_BITS 32
#include "backend/cpu/byte_kernel.h"
#include "backend/cpu/find_below.h"

#if defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif

/* With 16 registers, the products' own temporaries leave room for two vectors of members. */
enum { VECTORS = TILE_MEMBERS == 8 ? 3 : 2, QUERIES = TILE_MEMBERS, PANEL = VECTORS * LANES };
enum { OFFSET = BYTES_ARE_UNSIGNED * EXM_LARGEST_CODE, ROWS_AHEAD = 8 };

ALWAYS_INLINE void measure_tile(const exm_byte_tile *tile, bool has_dot)
{
    const vector_ints *members = (const vector_ints *)tile->members;
    const size_t stride = tile->panels * VECTORS, bytes = 4 * tile->groups;
    for (size_t at = 0; at < stride; at += VECTORS) {
        vector_ints sums[QUERIES][VECTORS];
        EACH(q, QUERIES)
            EACH(m, VECTORS)
                sums[q][m] = (vector_ints){0} - OFFSET * tile->queries[q]->sum;
        for (size_t c = 0; c < bytes; c += 4, members += VECTORS) {
            EACH(q, QUERIES) {
                int32_t four;
                memcpy(&four, tile->queries[q]->codes + c, sizeof four);
                EACH(m, VECTORS)
                    sums[q][m] = vector_add_byte_products(sums[q][m], members[m],
                                                          four + (vector_ints){0}, has_dot);
            }
        }
        const vector *steps = (const vector *)tile->steps + at,
                     *squares = (const vector *)tile->squares + at;
        EACH(q, QUERIES) {
            const float step = tile->queries[q]->step, square = tile->queries[q]->square;
            vector *out = (vector *)tile->distances + (size_t)q * stride + at;
            EACH(m, VECTORS)
                out[m] = EXM_CODED_DISTANCE(squares[m] + square, steps[m] * step,
                                            __builtin_convertvector(sums[q][m], vector));
        }
    }
}

static size_t find_below(const float *distances, size_t count, float limit, size_t wanted,
                         const float *limits, uint32_t *places)
{
    return list_below(distances, count,
                      limit < INFINITY ? limit : first_limit(distances, count, wanted), limits,
                      places);
}

/* The zeros that end `raised` cancel whatever is read beyond a row. */
ALWAYS_INLINE void measure_pairs(const exm_coded_row *query, const uint8_t *raised,
                                 const exm_matrix *matrix, const uint32_t *rows, size_t count,
                                 float *distances, bool has_dot)
{
    for (size_t j = 0; j < min_size(ROWS_AHEAD, count); j++)
        exm_prefetch_coded_row(matrix, rows[j]);
    for (size_t j = 0; j < count; j++) {
        if (j + ROWS_AHEAD < count)
            exm_prefetch_coded_row(matrix, rows[j + ROWS_AHEAD]);
        const exm_coded_row *row = exm_coded_row_of(matrix, rows[j]);
        vector_ints sums = {0}, own, other;
        for (size_t c = 0; c < matrix->view.columns; c += VECTOR_BYTES) {
            memcpy(&own, raised + c, sizeof own);
            memcpy(&other, row->codes + c, sizeof other);
            sums = vector_add_byte_products(sums, own, other, has_dot);
        }
        int32_t sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int lane = 0; lane < LANES; lane++)
            sum += sums[lane];
        distances[j] = EXM_CODED_DISTANCE(row->square + query->square, row->step * query->step,
                                          (float)(sum - OFFSET * row->sum));
    }
}

#define DEFINE_KERNEL(name, has_dot)                                                               \
    static void name##_tile(const exm_byte_tile *tile)                                             \
    {                                                                                              \
        measure_tile(tile, has_dot);                                                               \
    }                                                                                              \
    static void name##_pairs(const exm_coded_row *query, const uint8_t *raised,                    \
                             const exm_matrix *matrix, const uint32_t *rows, size_t count,         \
                             float *distances)                                                     \
    {                                                                                              \
        measure_pairs(query, raised, matrix, rows, count, distances, has_dot);                     \
    }                                                                                              \
    static const exm_byte_kernel name = {PANEL,       QUERIES,    OFFSET,                          \
                                         name##_tile, find_below, name##_pairs};

DEFINE_KERNEL(usual, false)
#ifdef HWCAP_ASIMDDP
DEFINE_KERNEL(with_dot, true)
#endif

const exm_byte_kernel *EXM_FOR_ISA(exm_byte_kernel_of)(void)
{
#if defined(HWCAP_ASIMDDP)
    return getauxval(AT_HWCAP) & HWCAP_ASIMDDP ? &with_dot : &usual;
#elif defined(__AVX512VNNI__) || !defined(__AVX512F__)
    return &usual;
#else
    return exm_has_vnni() ? &usual : NULL;
#endif
}
