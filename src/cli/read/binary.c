/* Reads an array of numbers of any type, byte order and index order. */
#include "cli/read/binary.h"

#include "cli/array.h"
#include "cli/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool read_header_bytes(input *in, void *to, size_t bytes)
{
    if (input_read(in, to, bytes) == bytes)
        return true;
    return !in->failed && FAIL("%s: the file ends within its header", in->name);
}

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

static double decode(const binary_header *header, const unsigned char *bytes)
{
    const uint64_t bits = decode_unsigned(bytes, header->size, header->big_endian);
    const bool negative = bytes[header->big_endian ? 0 : header->size - 1] & 0x80;
    if (header->kind == 'i' && negative)
        return -(double)((~bits & (UINT64_MAX >> (64 - 8 * header->size))) + 1);
    if (header->kind != 'f')
        return (double)bits;
    const union {
        uint32_t bits;
        float value;
    } single = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } full = {bits};
    if (header->size == 2)
        return decode_half(bits);
    return header->size == 4 ? single.value : full.value;
}

/* The smallest of the library's types that holds these numbers. */
static exemplar_type type_for(const binary_header *header, size_t *size)
{
    const bool bytes = header->kind == 'u' && header->size == 1;
    const bool single = header->size <= (header->kind == 'f' ? 4U : 2U);
    *size = bytes ? 1 : single ? sizeof(float) : sizeof(double);
    return bytes ? EXEMPLAR_UINT8 : single ? EXEMPLAR_FP32 : EXEMPLAR_FP64;
}

/* Where a column, counted with the last index fastest, comes when the first runs fastest. */
static size_t reversed_column(const binary_header *header, size_t column)
{
    size_t reversed = 0;
    for (size_t i = header->dimensions; i-- > 1; column /= (size_t)header->shape[i])
        reversed = reversed * (size_t)header->shape[i] + column % (size_t)header->shape[i];
    return reversed;
}

static void convert(const binary_header *header, const unsigned char *raw,
                    const exemplar_matrix *table, void *to)
{
    for (size_t row = 0, at = 0; row < table->rows; row++)
        for (size_t column = 0; column < table->columns; column++, at++) {
            const size_t from = header->first_index_fastest
                                    ? reversed_column(header, column) * table->rows + row
                                    : at;
            const double x = decode(header, raw + from * header->size);
            if (table->type == EXEMPLAR_UINT8)
                ((uint8_t *)to)[at] = (uint8_t)x;
            else if (table->type == EXEMPLAR_FP32)
                ((float *)to)[at] = (float)x;
            else
                ((double *)to)[at] = x;
        }
}

static bool read_shape(const input *in, const binary_header *header, exemplar_matrix *table)
{
    if (header->dimensions == 0)
        return FAIL("%s: the file holds a single number, not rows", in->name);
    if (header->shape[0] > MOST_ROWS)
        return FAIL("%s: the header promises more than %zu rows, which is the limit", in->name,
                    MOST_ROWS);
    uint64_t columns = 1;
    for (size_t i = 1; i < header->dimensions; i++) {
        if (header->shape[i] == 0)
            return FAIL("%s: the rows have no columns", in->name);
        if (header->shape[i] > MOST_COLUMNS / columns)
            return FAIL("%s: the header promises more than %zu columns, which is the limit",
                        in->name, MOST_COLUMNS);
        columns *= header->shape[i];
    }
    table->rows = (size_t)header->shape[0];
    table->columns = (size_t)columns;
    return header->shape[0] * columns <= SIZE_MAX / 2 / sizeof(double) ||
           FAIL("%s: the header promises more numbers than memory can address", in->name);
}

static bool read_body(input *in, size_t bytes, array *body)
{
    while (body->count < bytes) {
        const size_t doubled = 2 * body->count + INPUT_BUFFER;
        if (!array_reserve(body, doubled < bytes ? doubled : bytes, 1))
            return false;
        body->count +=
            input_read(in, (char *)body->data + body->count, body->capacity - body->count);
        if (body->count < body->capacity)
            return !in->failed &&
                   FAIL("%s: the header promises %zu bytes of numbers, but the file ends after %zu "
                        "(copy or download it again)",
                        in->name, bytes, body->count);
    }
    if (input_fill(in))
        return FAIL("%s: more follows the %zu bytes of numbers that the header promises", in->name,
                    bytes);
    return !in->failed;
}

bool read_binary(input *in, const binary_header *header, exemplar_matrix *table)
{
    if (!read_shape(in, header, table))
        return false;
    size_t size;
    const size_t count = table->rows * table->columns;
    table->type = type_for(header, &size);
    array body = {0};
    const bool done = read_body(in, count * header->size, &body);
    const bool host_order = header->big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    const bool usable = table->type == EXEMPLAR_UINT8 ||
                        (header->kind == 'f' && header->size == size && host_order);
    if (!done || !body.data || (usable && !header->first_index_fastest)) {
        table->data = body.data;
        return done;
    }
    void *converted = allocate_zeros(count, size);
    if (converted)
        convert(header, body.data, table, converted);
    free(body.data);
    table->data = converted;
    return converted != NULL;
}
