/* Exact distances. Column c goes to running sum c % 16 whatever the vector's width, and those sums
 * are added pairwise, so every instruction set rounds alike. */
#define REAL_BITS 64
#include "base/simd.h"
#include "ground/error_bound.h"
#include "ground/measure.h"

enum { RUNNING = EXM_RUNNING_SUMS, VECTORS = RUNNING / LANES, SPAN = EXM_EXACT_SPAN };
_Static_assert(SPAN == RUNNING * EXM_SPAN, "the error bounds count on it");

ALWAYS_INLINE double element(const void *rows, exemplar_type type, size_t at)
{
    if (type == EXEMPLAR_FP64)
        return ((const double *)rows)[at];
    if (type == EXEMPLAR_FP32)
        return ((const float *)rows)[at];
    return ((const uint8_t *)rows)[at];
}

ALWAYS_INLINE vector elements(const void *rows, exemplar_type type, size_t at)
{
    if (type == EXEMPLAR_FP64)
        return vector_load((const double *)rows + at);
    if (type == EXEMPLAR_FP32)
        return vector_from_floats((const float *)rows + at);
    return vector_from_bytes((const uint8_t *)rows + at);
}

/* `columns` is a multiple of RUNNING. */
ALWAYS_INLINE double span_distance(const void *rows, exemplar_type type, size_t at, size_t columns,
                                   const double *other, bool manhattan)
{
    vector sums[VECTORS] = {{0}};
    for (size_t c = 0; c < columns; c += RUNNING) {
        UNROLLED
        for (size_t v = 0; v < VECTORS; v++) {
            const size_t column = c + v * LANES;
            const vector difference =
                elements(rows, type, at + column) - vector_load(other + column);
            sums[v] += manhattan ? vector_magnitude(difference) : difference * difference;
        }
    }
    UNROLLED
    for (int half = VECTORS / 2; half > 0; half /= 2) {
        UNROLLED
        for (int v = 0; v < half; v++)
            sums[v] += sums[v + half];
    }
    double lanes[LANES];
    memcpy(lanes, sums, sizeof lanes);
    UNROLLED
    for (int half = LANES / 2; half > 0; half /= 2) {
        UNROLLED
        for (int i = 0; i < half; i++)
            lanes[i] += lanes[i + half];
    }
    return lanes[0];
}

ALWAYS_INLINE void measure(const void *rows, exemplar_type type, size_t count, size_t columns,
                           const double *other, bool manhattan, double *distances)
{
    const size_t whole = columns - columns % RUNNING;
    for (size_t i = 0, at = 0; i < count; i++, at += columns) {
        double distance = 0;
        for (size_t c = 0; c < whole; c += SPAN)
            distance += span_distance(rows, type, at + c, whole - c < SPAN ? whole - c : SPAN,
                                      other + c, manhattan);
        for (size_t c = whole; c < columns; c++) {
            const double difference = element(rows, type, at + c) - other[c];
            distance += manhattan ? fabs(difference) : difference * difference;
        }
        distances[i] = distance;
    }
}

ALWAYS_INLINE void measure_any(const void *rows, exemplar_type type, size_t count, size_t columns,
                               const double *other, bool manhattan, double *distances)
{
    if (type == EXEMPLAR_FP64)
        measure(rows, EXEMPLAR_FP64, count, columns, other, manhattan, distances);
    else if (type == EXEMPLAR_FP32)
        measure(rows, EXEMPLAR_FP32, count, columns, other, manhattan, distances);
    else
        measure(rows, EXEMPLAR_UINT8, count, columns, other, manhattan, distances);
}

void EXM_FOR_ISA(exm_exact)(const void *rows, exemplar_type type, size_t count, size_t columns,
                            const double *other, bool manhattan, double *distances)
{
    if (manhattan)
        measure_any(rows, type, count, columns, other, true, distances);
    else
        measure_any(rows, type, count, columns, other, false, distances);
}
