/* Reads and checks strips of rows, with the widest vectors that the processor has. With few ground
 * rows, this is much of an evaluation. */
#include "data/matrix.h"

#include "base/half.h"
#include <math.h>

/* Inlined, so that a stride of 1 gives loops of their own that vectorise. */
__attribute__((always_inline)) static inline void
read_elements(const void *from, exemplar_type type, ptrdiff_t stride, ptrdiff_t count, double *out)
{
    if (type == EXEMPLAR_FP64) {
#pragma omp simd
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = ((const double *)from)[i * stride];
    } else if (type == EXEMPLAR_FP32) {
#pragma omp simd
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = ((const float *)from)[i * stride];
    } else if (type == EXEMPLAR_FP16) {
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = half_to_float(((const uint16_t *)from)[i * stride]);
    } else if (type == EXM_WORDS) {
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = ((const uint32_t *)from)[i * stride];
    } else {
#pragma omp simd
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = ((const uint8_t *)from)[i * stride];
    }
}

static void read_strip(const void *from, exemplar_type type, ptrdiff_t stride, size_t count,
                       double *out)
{
    if (stride == 1)
        read_elements(from, type, 1, (ptrdiff_t)count, out);
    else
        read_elements(from, type, stride, (ptrdiff_t)count, out);
}

/* A division takes several times as long as the three steps that stand in for it here. They give
 * the same bits, since no quotient of two floats lies near the middle between two doubles. */
static inline double divide_floats(double x, double by, double inverse)
{
#ifdef FP_FAST_FMA
    const double guess = x * inverse;
    return fma(fma(-guess, by, x), inverse, guess);
#else
    (void)inverse;
    return x / by;
#endif
}

static void read_direction(const void *from, exemplar_type type, ptrdiff_t stride, size_t count,
                           exm_length length, double *out)
{
    if (type == EXEMPLAR_FP32 && stride == 1) {
        const double inverse = 1 / length.largest;
#pragma omp simd
        for (size_t c = 0; c < count; c++)
            out[c] =
                (divide_floats(((const float *)from)[c], length.largest, inverse) - length.mean) *
                length.factor;
        return;
    }
    read_strip(from, type, stride, count, out);
#pragma omp simd
    for (size_t c = 0; c < count; c++)
        out[c] = (out[c] / length.largest - length.mean) * length.factor;
}

static bool scan_strip(const double *strip, size_t count, double factor, const double *reference,
                       double *extent)
{
    double poison = 0, most = *extent; /* x - x is NaN unless x is finite */
#pragma omp simd reduction(+ : poison) reduction(max : most)
    for (size_t c = 0; c < count; c++) {
        const double difference = fabs(strip[c] * factor - reference[c]);
        most = difference > most ? difference : most;
        poison += strip[c] - strip[c];
    }
    *extent = most;
    return poison == 0;
}

const exm_strip_kernels EXM_FOR_ISA(exm_strips) = {read_strip, read_direction, scan_strip};
