/* Vectors of the instruction set that the including file is compiled for. It defines REAL_BITS as
 * 32 or 64 first; the build defines ISA. Only this header knows any intrinsic.
 *
 * The build forbids the compiler to fuse a * b + c, so that exact distances are the same on every
 * processor. vector_fma() is the way to ask for it. */
#ifndef EXM_BASE_SIMD_H
#define EXM_BASE_SIMD_H

#include "base/half.h"

#include <stdbool.h>

#ifndef ISA
#define ISA baseline
#endif

#if REAL_BITS == 32
typedef float real;
#define X86(prefix, operation) prefix##_##operation##_ps
#define NEON(operation) operation##_f32
#define MASK_BELOW _mm512_cmp_ps_mask
#define PLAIN_FMA "vfmadd231ps %2, %1, %0"
#define BROADCAST_FMA "vfmadd231ps %2%{1to16%}, %1, %0"
#else
typedef double real;
#define X86(prefix, operation) prefix##_##operation##_pd
#define NEON(operation) operation##_f64
#define MASK_BELOW _mm512_cmp_pd_mask
#define PLAIN_FMA "vfmadd231pd %2, %1, %0"
#define BROADCAST_FMA "vfmadd231pd %2%{1to8%}, %1, %0"
#endif

/* A register tile is TILE_VECTORS vectors of ground rows by TILE_MEMBERS members. It leaves just
 * enough registers for one vector of each row and a member. */
#if defined(__AVX512F__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#define TILE_VECTORS 3
#define TILE_MEMBERS 8
#define NATIVE(operation) X86(_mm512, operation)
#elif defined(__AVX2__) && defined(__FMA__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#define TILE_VECTORS 3
#define TILE_MEMBERS 4
#define NATIVE(operation) X86(_mm256, operation)
#elif defined(__aarch64__)
#include <arm_neon.h>
#define VECTOR_BYTES 16
#define TILE_VECTORS 3
#define TILE_MEMBERS 8
#else
#ifdef __SSE2__
#include <emmintrin.h>
#endif
#define VECTOR_BYTES 16
#define TILE_VECTORS 2
#define TILE_MEMBERS 4
#endif

typedef real vector __attribute__((vector_size(VECTOR_BYTES)));
typedef __typeof__((vector){0} < (vector){0}) vector_mask;

enum { LANES = VECTOR_BYTES / sizeof(real) };

#define ALWAYS_INLINE __attribute__((always_inline)) static inline
#define UNROLLED _Pragma("GCC unroll 16")
#define EACH(i, count)                                                                             \
    UNROLLED                                                                                       \
    for (int i = 0; i < (count); i++)

ALWAYS_INLINE vector vector_all(real x)
{
    return x - (vector){0};
}

ALWAYS_INLINE vector vector_load(const real *unaligned)
{
    vector x;
    memcpy(&x, unaligned, sizeof x);
    return x;
}

ALWAYS_INLINE void vector_store(real *unaligned, vector x)
{
    memcpy(unaligned, &x, sizeof x);
}

ALWAYS_INLINE vector vector_where(vector_mask mask, vector x)
{
    return (vector)(mask & (vector_mask)x);
}

ALWAYS_INLINE vector vector_fma(vector a, vector b, vector c)
{
#if defined(NATIVE)
    return NATIVE(fmadd)(a, b, c);
#elif defined(__aarch64__)
    return NEON(vfmaq)(c, a, b);
#else
    return a * b + c;
#endif
}

/* The same with *b in every lane. AVX-512 can broadcast within the instruction, which takes a load
 * for each use but no slot in the pipeline. A core that shares its pipeline is short of both, so
 * two members of eight go that way. Free to reorder these, GCC runs out of registers. */
ALWAYS_INLINE vector vector_fma_member(vector a, const real *b, int member, vector c)
{
#if defined(__AVX512F__)
    if (member % 4 == 1)
        __asm__ volatile(BROADCAST_FMA : "+v"(c) : "v"(a), "m"(*b));
    else
        __asm__ volatile(PLAIN_FMA : "+v"(c) : "v"(a), "v"(vector_all(*b)));
    return c;
#else
    (void)member;
    return vector_fma(a, vector_all(*b), c);
#endif
}

ALWAYS_INLINE vector vector_min(vector a, vector b)
{
#if defined(NATIVE)
    return NATIVE(min)(a, b);
#elif defined(__aarch64__)
    return NEON(vminq)(a, b);
#else
    return vector_where(a < b, a) + vector_where(~(a < b), b);
#endif
}

ALWAYS_INLINE vector vector_positive(vector x)
{
#if defined(NATIVE)
    return NATIVE(max)(x, vector_all(0));
#else
    return vector_where(x > 0, x);
#endif
}

ALWAYS_INLINE vector vector_magnitude(vector x)
{
    return vector_where(~(vector_mask)vector_all((real)-0.0), x);
}

ALWAYS_INLINE vector vector_root(vector x)
{
#if defined(NATIVE)
    return NATIVE(sqrt)(x);
#elif defined(__aarch64__)
    return NEON(vsqrtq)(x);
#elif defined(__SSE2__)
    return X86(_mm, sqrt)(x);
#else
    for (int i = 0; i < LANES; i++)
        x[i] = (real)__builtin_sqrt(x[i]);
    return x;
#endif
}

ALWAYS_INLINE real vector_sum(vector x)
{
#if defined(__AVX512F__)
    return NATIVE(reduce_add)(x);
#else
    real sum = 0;
    EACH(i, LANES)
        sum += x[i];
    return sum;
#endif
}

/* Writes `first` plus the number of each lane in which a < b, and returns how many those are. It
 * may write LANES numbers in any case. */
ALWAYS_INLINE size_t vector_list_below(vector a, vector b, uint32_t first, uint32_t *list)
{
#if defined(__AVX512F__)
    const __mmask16 below = MASK_BELOW(a, b, _CMP_LT_OQ);
    const __m512i lanes = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    const __m512i packed =
        _mm512_maskz_compress_epi32(below, _mm512_add_epi32(lanes, _mm512_set1_epi32((int)first)));
    memcpy(list, &packed, LANES * sizeof *list);
    return (size_t)__builtin_popcount(below);
#elif defined(NATIVE)
    typedef uint32_t four __attribute__((vector_size(16)));
    static const four set_bits[16] = {{0},    {0},       {1},       {0, 1},      {2},    {0, 2},
                                      {1, 2}, {0, 1, 2}, {3},       {0, 3},      {1, 3}, {0, 1, 3},
                                      {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    const unsigned below = (unsigned)NATIVE(movemask)((vector)(a < b));
    size_t count = 0;
    for (unsigned lane = 0; lane < LANES; lane += 4) {
        const four lanes = set_bits[below >> lane & 15] + (first + lane);
        memcpy(list + count, &lanes, sizeof lanes);
        count += (size_t)__builtin_popcount(below >> lane & 15);
    }
    return count;
#else
    size_t count = 0;
    EACH(i, LANES) {
        list[count] = first + (uint32_t)i;
        count += a[i] < b[i];
    }
    return count;
#endif
}

#if REAL_BITS == 32
typedef uint32_t vector_bits __attribute__((vector_size(VECTOR_BYTES)));

ALWAYS_INLINE vector_bits vector_from_shorts(const uint16_t *shorts)
{
#if defined(__AVX512F__)
    return (vector_bits)_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)shorts));
#elif defined(NATIVE)
    return (vector_bits)_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)shorts));
#else
    return (vector_bits){shorts[0], shorts[1], shorts[2], shorts[3]};
#endif
}

/* Transposes four rows of four numbers. */
ALWAYS_INLINE void transpose_four(const float *from, size_t from_stride, float *to,
                                  size_t to_stride)
{
#ifdef __SSE2__
    __m128 rows[4];
    EACH(i, 4)
        rows[i] = _mm_loadu_ps(from + (size_t)i * from_stride);
    _MM_TRANSPOSE4_PS(rows[0], rows[1], rows[2], rows[3]);
    EACH(i, 4)
        _mm_storeu_ps(to + (size_t)i * to_stride, rows[i]);
#else
    for (size_t c = 0; c < 4; c++)
        for (size_t i = 0; i < 4; i++)
            to[c * to_stride + i] = from[i * from_stride + c];
#endif
}

ALWAYS_INLINE vector vector_from_halves(const uint16_t *halves)
{
#if defined(__AVX512F__)
    return _mm512_cvtph_ps(_mm256_loadu_si256((const void *)halves));
#elif defined(NATIVE) && defined(__F16C__)
    return _mm256_cvtph_ps(_mm_loadu_si128((const void *)halves));
#elif defined(__aarch64__)
    return vcvt_f32_f16(vreinterpret_f16_u16(vld1_u16(halves)));
#else
    vector x = {0};
    for (int i = 0; i < LANES; i++)
        x[i] = half_to_float(halves[i]);
    return x;
#endif
}

typedef int32_t vector_ints __attribute__((vector_size(VECTOR_BYTES)));

/* Whether the next function takes the bytes of `a` as unsigned. Those of `b` are always signed. */
#ifdef NATIVE
#define BYTES_ARE_UNSIGNED 1
#else
#define BYTES_ARE_UNSIGNED 0
#endif

/* What lets the assembler take Arm's dot product. Clang takes it only if the whole build may assume
 * it. */
#if defined(__aarch64__) && defined(__ARM_FEATURE_DOTPROD)
#define ALLOW_DOT ""
#elif defined(__aarch64__) && !defined(__clang__)
#define ALLOW_DOT ".arch armv8.2-a+dotprod\n"
#endif

/* Adds to each lane the products of its four bytes in a and b. Two neighbouring products must add
 * up within 16 bits. With AVX-512, and on Arm with `has_dot`, it needs an instruction that the
 * build does not assume, so the caller must have asked the processor. */
ALWAYS_INLINE vector_ints vector_add_byte_products(vector_ints sums, vector_ints a, vector_ints b,
                                                   bool has_dot)
{
#if defined(__AVX512F__)
    (void)has_dot;
    __asm__ volatile("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(a), "v"(b));
    return sums;
#elif defined(NATIVE)
    (void)has_dot;
    sums += (vector_ints)_mm256_madd_epi16(_mm256_maddubs_epi16((__m256i)a, (__m256i)b),
                                           _mm256_set1_epi16(1));
    /* Free to put off these additions, GCC runs out of registers. */
    __asm__("" : "+x"(sums));
    return sums;
#else
#ifdef ALLOW_DOT
    if (has_dot) {
        __asm__ volatile(ALLOW_DOT "sdot %0.4s, %1.16b, %2.16b" : "+w"(sums) : "w"(a), "w"(b));
        return sums;
    }
#endif
    (void)has_dot;
    typedef int16_t shorts __attribute__((vector_size(VECTOR_BYTES)));
    typedef uint16_t short_bits __attribute__((vector_size(VECTOR_BYTES)));
    const shorts low = ((shorts)((short_bits)a << 8) >> 8) * ((shorts)((short_bits)b << 8) >> 8);
    const vector_ints pairs = (vector_ints)(low + ((shorts)a >> 8) * ((shorts)b >> 8));
    return sums + (pairs >> 16) + ((vector_ints)((vector_bits)pairs << 16) >> 16);
#endif
}
#else
ALWAYS_INLINE vector vector_from_floats(const float *floats)
{
#if defined(__AVX512F__)
    return _mm512_cvtps_pd(_mm256_loadu_ps(floats));
#elif defined(NATIVE)
    return _mm256_cvtps_pd(_mm_loadu_ps(floats));
#else
    return (vector){floats[0], floats[1]};
#endif
}

ALWAYS_INLINE vector vector_from_bytes(const uint8_t *bytes)
{
#if defined(__AVX512F__)
    return _mm512_cvtepi32_pd(_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)bytes)));
#elif defined(NATIVE)
    int four;
    memcpy(&four, bytes, sizeof four);
    return _mm256_cvtepi32_pd(_mm_cvtepu8_epi32(_mm_cvtsi32_si128(four)));
#else
    return (vector){bytes[0], bytes[1]};
#endif
}
#endif

#endif
