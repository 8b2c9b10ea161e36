/* Converts binary numbers of any type and byte order. Those that the library can read as they are
 * get copied, and the others are converted one by one. */
#include "cli/read/input/decode.h"

#include <math.h>
#include <string.h>

uint64_t decode_unsigned(const unsigned char *bytes, size_t size, bool big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    return bits;
}

static double decode_half(uint64_t bits)
{
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023), sign = bits >> 15 ? -1 : 1;
    if (exponent == 31)
        return fraction > 0 ? NAN : sign * INFINITY;
    return sign * (exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24));
}

static bool is_host_order(number_format format)
{
    return format.big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
}

static double decode_long(number_format format, const unsigned char *bytes)
{
    union {
        unsigned char bytes[sizeof(long double)];
        long double value;
    } own;
    for (size_t i = 0; i < sizeof own; i++)
        own.bytes[i] = bytes[is_host_order(format) ? i : sizeof own - 1 - i];
    return (double)own.value;
}

double decode_number(number_format format, const unsigned char *bytes)
{
    if (format.size > sizeof(double))
        return decode_long(format, bytes);
    const uint64_t bits = decode_unsigned(bytes, format.size, format.big_endian);
    const uint64_t sign = (uint64_t)1 << (8 * format.size - 1) % 64;
    if (format.kind == 'i' && bits & sign)
        return -(double)(sign - (bits ^ sign));
    if (format.kind != 'f' && format.kind != 'b')
        return (double)bits;
    const union {
        uint32_t bits;
        float value;
    } single = {(uint32_t)bits << (format.kind == 'b' ? 16 : 0)};
    const union {
        uint64_t bits;
        double value;
    } full = {bits};
    if (format.size == 2 && format.kind == 'f')
        return decode_half(bits);
    return format.size <= 4 ? single.value : full.value;
}

exemplar_type type_for(number_format format)
{
    if (format.kind == 'u' && format.size == 1)
        return EXEMPLAR_UINT8;
    return format.size <= (format.kind == 'f' ? 4U : 2U) ? EXEMPLAR_FP32 : EXEMPLAR_FP64;
}

bool is_native(number_format format)
{
    return type_for(format) == EXEMPLAR_UINT8 ||
           (format.kind == 'f' && is_host_order(format) &&
            (format.size == sizeof(float) || format.size == sizeof(double)));
}

void store_number(exemplar_type type, double x, void *to)
{
    if (type == EXEMPLAR_FP64)
        memcpy(to, &x, sizeof x);
    else if (type == EXEMPLAR_FP32)
        memcpy(to, &(float){(float)x}, sizeof(float));
    else
        *(uint8_t *)to = x >= 0 && x <= UINT8_MAX ? (uint8_t)x : 0;
}

void decode_numbers(number_format format, const unsigned char *from, size_t stride, size_t count,
                    exemplar_type type, void *to)
{
    const size_t size = type == EXEMPLAR_UINT8  ? 1
                        : type == EXEMPLAR_FP32 ? sizeof(float)
                                                : sizeof(double);
    if (stride == format.size && is_native(format) && type == type_for(format)) {
        memcpy(to, from, count * stride);
        return;
    }
    for (size_t i = 0; i < count; i++, from += stride)
        store_number(type, decode_number(format, from), (char *)to + i * size);
}
