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

static bool read_shape(const input *in, const binary_header *header, size_t most_rows, exemplar_matrix *table)
{
    if (header->dimensions == 0)
        return FAIL("%s: the file holds a single number, not rows", in->name);
    if (header->shape[0] > most_rows)
        return FAIL("%s: the header promises more than %zu rows, which is the limit", in->name,
                    most_rows);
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
    return header->shape[0] <= SIZE_MAX / 2 / sizeof(double) / columns ||
           FAIL("%s: the header promises more numbers than memory can address", in->name);
}

/* Reads up to so many bytes: fewer only at the end, or after a failure. False if there is no memory. */
static bool read_bytes(input *in, size_t bytes, array *body)
{
    for (body->count = 0; body->count < bytes;) {
        const size_t doubled = 2 * body->count + INPUT_BUFFER;
        const size_t goal = doubled < bytes ? doubled : bytes;
        if (!array_reserve(body, goal, 1))
            return false;
        body->count += input_read(in, (char *)body->data + body->count, goal - body->count);
        if (body->count < goal)
            break;
    }
    return true;
}

static bool check_end(input *in, size_t promised, size_t found)
{
    if (found < promised)
        return !in->failed &&
               FAIL("%s: the header promises %zu bytes of numbers, but the file ends after %zu "
                    "(copy or download it again)",
                    in->name, promised, found);
    if (input_fill(in))
        return FAIL("%s: more follows the %zu bytes of numbers that the header promises", in->name,
                    promised);
    return !in->failed;
}

/* Gives the table the numbers in `body`: the bytes themselves if they need no change. */
static bool decode_rows(const binary_header *header, array *body, exemplar_matrix *table)
{
    size_t size;
    table->type = type_for(header, &size);
    const bool host_order = header->big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    const bool usable = table->type == EXEMPLAR_UINT8 ||
                        (header->kind == 'f' && header->size == size && host_order);
    if (!body->data || (usable && !header->first_index_fastest)) {
        table->data = body->data;
        *body = (array){0};
        return true;
    }
    void *converted = allocate_zeros(table->rows * table->columns, size);
    if (converted)
        convert(header, body->data, table, converted);
    table->data = converted;
    return converted != NULL;
}

static bool read_whole(input *in, const binary_header *header, array *body, exemplar_matrix *table)
{
    const size_t bytes = table->rows * table->columns * header->size;
    return read_bytes(in, bytes, body) && check_end(in, bytes, body->count) &&
           decode_rows(header, body, table);
}

static bool read_batches(input *in, const binary_header *header, array *body, const row_sink *sink,
                         const exemplar_matrix *table)
{
    const size_t row_bytes = table->columns * header->size, promised = table->rows * row_bytes;
    const size_t step = batch_rows(table->columns) * row_bytes;
    size_t found = 0;
    for (bool full = true; full && found < promised;) {
        if (!read_bytes(in, promised - found < step ? promised - found : step, body))
            return false;
        found += body->count;
        full = body->count == step;
        exemplar_matrix batch = {.rows = body->count / row_bytes, .columns = table->columns};
        const bool taken = batch.rows == 0 ||
                           (decode_rows(header, body, &batch) && sink->take(sink->context, &batch));
        table_free(&batch);
        if (!taken)
            return false;
    }
    return check_end(in, promised, found);
}

/* Where the first index runs fastest, no row is complete before the end. */
static bool hand_over(const row_sink *sink, exemplar_matrix *table, size_t size)
{
    bool taken = true;
    for (size_t first = 0, step = batch_rows(table->columns); taken && first < table->rows;
         first += step) {
        exemplar_matrix batch = *table;
        batch.data = (const char *)table->data + first * table->columns * size;
        batch.rows = table->rows - first < step ? table->rows - first : step;
        taken = sink->take(sink->context, &batch);
    }
    table_free(table);
    return taken;
}

bool read_binary(input *in, const binary_header *header, const row_sink *sink,
                 exemplar_matrix *table)
{
    if (!read_shape(in, header, sink ? SIZE_MAX : MOST_ROWS, table))
        return false;
    size_t size;
    type_for(header, &size);
    array body = {0};
    const bool in_batches = sink && !header->first_index_fastest;
    const bool done =
        in_batches ? read_batches(in, header, &body, sink, table) : read_whole(in, header, &body, table);
    free(body.data);
    return done && (in_batches || !sink || hand_over(sink, table, size));
}
