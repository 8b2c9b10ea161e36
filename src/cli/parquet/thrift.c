/* Reads and writes Thrift's compact protocol. */
#include "cli/parquet/thrift.h"

enum { MOST_DEPTH = 16, LONG_LIST = 15 };

// NOLINTBEGIN(misc-no-recursion): the depth is limited.
static thrift_value take_value(cursor *from, unsigned type, unsigned depth);

static void take_fields(cursor *from, unsigned depth, thrift_struct *kept)
{
    for (uint64_t head, id = 0; (head = take_fixed(from, 1)) != 0;) {
        id = head >> 4 ? id + (head >> 4) : (uint64_t)take_signed(from);
        const thrift_value value = take_value(from, head & 15, depth);
        if (kept && id < THRIFT_FIELDS)
            kept->at[id] = value;
    }
}

/* Outside a struct, a truth value takes a byte. */
static void pass_element(cursor *from, unsigned type, unsigned depth)
{
    take_value(from, type == THRIFT_TRUE || type == THRIFT_FALSE ? THRIFT_BYTE : type, depth);
}

static thrift_value take_container(cursor *from, unsigned type, unsigned depth)
{
    uint64_t count = type == THRIFT_MAP ? take_varint(from) : 0, types = 0;
    if (type != THRIFT_STRUCT && (type != THRIFT_MAP || count > 0))
        types = take_fixed(from, 1);
    if (type == THRIFT_LIST || type == THRIFT_SET)
        count = types >> 4 == LONG_LIST ? take_varint(from) : types >> 4;
    const span start = from->rest;
    if (type == THRIFT_STRUCT)
        take_fields(from, depth, NULL);
    for (uint64_t i = 0; i < count && !from->failed; i++) {
        if (type == THRIFT_MAP)
            pass_element(from, (unsigned)(types >> 4), depth);
        pass_element(from, types & 15, depth);
    }
    return (thrift_value){
        true, from->failed ? 0 : (int64_t)count, {start.text, start.length - from->rest.length}};
}

static thrift_value take_value(cursor *from, unsigned type, unsigned depth)
{
    if (type == 0 || type > THRIFT_STRUCT || depth > MOST_DEPTH)
        return (thrift_value){.bytes = take_bytes(from, UINT64_MAX)};
    if (type <= THRIFT_FALSE)
        return (thrift_value){true, type == THRIFT_TRUE};
    if (type == THRIFT_BYTE || type == THRIFT_DOUBLE)
        return (thrift_value){true, (int64_t)take_fixed(from, type == THRIFT_BYTE ? 1 : 8)};
    if (type <= THRIFT_I64)
        return (thrift_value){true, take_signed(from)};
    if (type == THRIFT_STRING)
        return (thrift_value){true, 0, take_bytes(from, take_varint(from))};
    return take_container(from, type, depth + 1);
}
// NOLINTEND(misc-no-recursion)

thrift_struct thrift_take(cursor *from)
{
    thrift_struct own = {0};
    take_fields(from, 0, &own);
    return own;
}

void put_bytes(draft *to, span bytes)
{
    to->failed = to->failed || !array_extend(&to->bytes, bytes.text, bytes.length, 1);
}

void put_fixed(draft *to, uint64_t number, size_t count)
{
    char bytes[sizeof number];
    for (size_t i = 0; i < count; i++)
        bytes[i] = (char)(number >> 8 * i);
    put_bytes(to, (span){bytes, count});
}

void put_varint(draft *to, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        put_fixed(to, number | 0x80, 1);
    put_fixed(to, number, 1);
}

void put_string(draft *to, span text)
{
    put_varint(to, text.length);
    put_bytes(to, text);
}

/* The long form gives the field's number in full, so the one before need not be known. */
static void start_field(draft *to, int id, thrift_type type)
{
    put_fixed(to, type, 1);
    put_varint(to, 2 * (uint64_t)id);
}

void thrift_put_integer(draft *to, int id, thrift_type type, int64_t number)
{
    start_field(to, id, type);
    put_varint(to, number < 0 ? ~(2 * (uint64_t)number) : 2 * (uint64_t)number);
}

void thrift_put_string(draft *to, int id, span text)
{
    start_field(to, id, THRIFT_STRING);
    put_string(to, text);
}

void thrift_put_list(draft *to, int id, thrift_type type, size_t count)
{
    start_field(to, id, THRIFT_LIST);
    put_fixed(to, (count < LONG_LIST ? count : LONG_LIST) << 4 | type, 1);
    if (count >= LONG_LIST)
        put_varint(to, count);
}

void thrift_put_struct(draft *to, int id)
{
    start_field(to, id, THRIFT_STRUCT);
}

void thrift_end(draft *to)
{
    put_fixed(to, 0, 1);
}
