/* Converts between floats and IEEE 754 half precision. It has no branches, so loops over it
 * vectorise. */
#ifndef EXM_BASE_HALF_H
#define EXM_BASE_HALF_H

#include <stdint.h>
#include <string.h>

static inline uint32_t float_bits(float x)
{
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline float bits_float(uint32_t bits)
{
    float x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* Rounds to nearest, ties to even. The magnitude must be below 65520. */
static inline uint16_t half_from_float(float x)
{
    const uint32_t magnitude = float_bits(x) & 0x7fffffffU;
    const int32_t own = (int32_t)(magnitude >> 23);
    const uint32_t exponent = (uint32_t)(own > 113 ? own : 113); /* 2^-14: subnormals start here */
    /* Beside a power of two 2^13 times as large, a float keeps just a half's 11 bits. */
    const float anchor = bits_float((exponent + 13) << 23);
    const uint32_t significand = float_bits(bits_float(magnitude) + anchor) & 0xfffU;
    return (uint16_t)((float_bits(x) >> 16 & 0x8000U) | (((exponent - 113) << 10) + significand));
}

static inline float half_to_float(uint16_t half)
{
    const uint32_t exponent = half >> 10 & 31U, normal = exponent != 0;
    const int32_t significand = (int32_t)((half & 0x3ffU) | normal << 10);
    const float magnitude = (float)significand * bits_float((exponent + 103 - normal) << 23);
    const uint32_t not_finite = (0U - (exponent == 31)) & 0x7f800000U;
    return bits_float(float_bits(magnitude) | not_finite | (uint32_t)(half & 0x8000U) << 16);
}

#endif
