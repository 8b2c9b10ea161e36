/* Keeps a leaf's entries, and turns its values into numbers. */
#include "cli/parquet/values.h"

#include "cli/read/input/decode.h"

#include <math.h>
#include <stdlib.h>

enum { DAY = 24 * 60 * 60, JULIAN_1970 = 2440588 };

void values_clear(leaf_values *own)
{
    own->repeats.count = own->defined.count = own->bytes.count = own->ends.count = 0;
}

void values_free(leaf_values *own)
{
    free(own->repeats.data);
    free(own->defined.data);
    free(own->bytes.data);
    free(own->ends.data);
    *own = (leaf_values){0};
}

span value_at(const leaf_values *own, value_type type, size_t number)
{
    const size_t *ends = own->ends.data;
    const size_t start = type.size ? number * type.size : number ? ends[number - 1] : 0;
    const size_t length = type.size ? type.size : ends[number] - start;
    return (span){length ? (const char *)own->bytes.data + start : "", length};
}

bool values_add_levels(leaf_values *own, const schema_node *leaf, unsigned repeats,
                       unsigned defined)
{
    return array_extend(&own->repeats, &(unsigned char){(unsigned char)repeats}, leaf->repeats > 0,
                        1) &&
           array_append(&own->defined, &(unsigned char){(unsigned char)defined}, 1);
}

bool values_add(leaf_values *own, value_type type, span value)
{
    return array_extend(&own->bytes, value.text, value.length, 1) &&
           (type.size || array_append(&own->ends, &own->bytes.count, sizeof(size_t)));
}

static bool add_bits(leaf_values *own, uint64_t bits, size_t size)
{
    draft to = {own->bytes};
    put_fixed(&to, bits, size);
    own->bytes = to.bytes;
    return !to.failed;
}

bool values_add_integer(leaf_values *own, int64_t x)
{
    return add_bits(own, (uint64_t)x, sizeof x);
}

bool values_add_number(leaf_values *own, value_type type, double x)
{
    const union {
        double number;
        uint64_t bits;
    } full = {x};
    const union {
        float number;
        uint32_t bits;
    } single = {(float)x};
    return add_bits(own,
                    type.stored == STORED_DOUBLE  ? full.bits
                    : type.stored == STORED_FLOAT ? single.bits
                                                  : (uint64_t)(int64_t)x,
                    type.size);
}

exemplar_type least_type(value_type type)
{
    const bool is_whole = type.meaning <= MEANS_UNSIGNED;
    if (is_whole && type.meaning != MEANS_SIGNED && type.bits <= 8)
        return EXEMPLAR_UINT8;
    return (is_whole ? type.bits <= 16 : type.meaning == MEANS_FLOAT && type.size <= 4)
               ? EXEMPLAR_FP32
               : EXEMPLAR_FP64;
}

int64_t value_integer(value_type type, span value)
{
    cursor from = {value};
    const uint64_t bits = take_fixed(&from, type.size < 8 ? type.size : 8);
    /* This one has the nanoseconds of a day and then that day, and gives microseconds. */
    if (type.stored == STORED_INT96)
        return (int64_t)(bits / 1000 + (take_fixed(&from, 4) - JULIAN_1970) * DAY * 1000000);
    return type.size == 4 && type.meaning != MEANS_UNSIGNED ? (int32_t)bits : (int64_t)bits;
}

/* In two's complement, with the highest byte first. */
static double long_integer(span value)
{
    long double sum = value.length > 0 && value.text[0] & 0x80 ? -1 : 0;
    for (size_t i = 0; i < value.length; i++)
        sum = 256 * sum + (unsigned char)value.text[i];
    return (double)sum;
}

double value_number(value_type type, span value)
{
    if (type.meaning == MEANS_FLOAT)
        return decode_number((number_format){'f', type.size}, (const unsigned char *)value.text);
    const int64_t whole = type.stored >= STORED_BYTES ? 0 : value_integer(type, value);
    const double x = type.stored >= STORED_BYTES      ? long_integer(value)
                     : type.meaning == MEANS_UNSIGNED ? (double)(uint64_t)whole
                                                      : (double)whole;
    const double scaled = type.scale ? x / pow(10, type.scale) : x;
    return type.meaning == MEANS_TIMESTAMP ? scaled / DAY : scaled;
}

/* x - x is NaN unless x is finite. */
#define DEFINE_COPY(name, real)                                                                    \
    static bool name(const real *from, size_t count, char *to, size_t stride)                      \
    {                                                                                              \
        int flaws = 0;                                                                             \
        _Pragma("omp simd reduction(| : flaws)") for (size_t i = 0; i < count; i++) flaws |=       \
            from[i] - from[i] != 0;                                                                \
        if (stride == sizeof *from)                                                                \
            memcpy(to, from, count *stride);                                                       \
        for (size_t i = 0; stride != sizeof *from && i < count; i++)                               \
            memcpy(to + i * stride, from + i, sizeof *from);                                       \
        return !flaws;                                                                             \
    }
DEFINE_COPY(copy_floats, float)
DEFINE_COPY(copy_doubles, double)

bool values_convert(const leaf_values *own, value_type type, size_t count, exemplar_type to_type,
                    char *to, size_t stride)
{
    const bool is_native_float = type.meaning == MEANS_FLOAT &&
                                 is_native((number_format){'f', type.size}) &&
                                 least_type(type) == to_type;
    if (is_native_float && count > 0)
        return to_type == EXEMPLAR_FP32 ? copy_floats(own->bytes.data, count, to, stride)
                                        : copy_doubles(own->bytes.data, count, to, stride);
    bool is_finite = true;
    for (size_t i = 0; i < count; i++) {
        const double x = value_number(type, value_at(own, type, i));
        is_finite = is_finite && isfinite(x);
        store_number(to_type, x, to + i * stride);
    }
    return is_finite;
}
