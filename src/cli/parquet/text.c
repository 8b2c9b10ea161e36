/* Writes single values, and puts nested ones together again from their leaves' levels. */
#include "cli/parquet/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

__attribute__((format(printf, 2, 3))) static void put_printed(draft *to, const char *format, ...)
{
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    put_bytes(to, span_of(text));
}

static void put_float(draft *to, double x, bool is_single)
{
    char text[32] = "";
    for (int digits = is_single ? 6 : 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, x);
        if (is_single ? strtof(text, NULL) == (float)x : strtod(text, NULL) == x)
            break;
    }
    put_printed(to, "%s%s", text, strpbrk(text, ".en") ? "" : ".0");
}

/* Divides the bytes by ten again and again, so that no digit is lost. */
static void put_decimal(draft *to, value_type type, span value)
{
    enum { MOST_BYTES = 32, MOST_DIGITS = 80 };
    unsigned char bytes[MOST_BYTES];
    char digits[MOST_DIGITS];
    if (value.length == 0 || value.length > MOST_BYTES) {
        put_float(to, value_number(type, value), false);
        return;
    }
    for (size_t i = 0; i < value.length; i++)
        bytes[i] =
            (unsigned char)value.text[type.stored >= STORED_BYTES ? i : value.length - 1 - i];
    const bool is_negative = bytes[0] & 0x80;
    for (unsigned i = (unsigned)value.length, carry = 1; is_negative && i-- > 0; carry >>= 8) {
        carry += (unsigned char)~bytes[i];
        bytes[i] = (unsigned char)carry;
    }
    int count = 0;
    for (bool has_more = true; has_more || count <= type.scale;) {
        unsigned rest = 0;
        has_more = false;
        for (size_t i = 0; i < value.length; rest %= 10, i++) {
            rest = 256 * rest + bytes[i];
            bytes[i] = (unsigned char)(rest / 10);
            has_more = has_more || bytes[i];
        }
        digits[MOST_DIGITS - ++count] = (char)('0' + rest);
    }
    put_printed(to, "%s%.*s%s%.*s", is_negative ? "-" : "", count - type.scale,
                digits + MOST_DIGITS - count, type.scale ? "." : "", type.scale,
                digits + MOST_DIGITS - type.scale);
}

static void put_moment(draft *to, value_type type, int64_t count)
{
    const int64_t unit = (int64_t)pow(10, type.scale), part = (count % unit + unit) % unit;
    const time_t seconds = type.meaning == MEANS_DATE ? (time_t)(int32_t)count * 24 * 60 * 60
                                                      : (time_t)(count / unit - (count % unit < 0));
    struct tm moment = {0};
    gmtime_r(&seconds, &moment);
    if (type.meaning != MEANS_TIME)
        put_printed(to, "%04ld-%02d-%02d%s", moment.tm_year + 1900L, moment.tm_mon + 1,
                    moment.tm_mday, type.meaning == MEANS_DATE ? "" : " ");
    if (type.meaning != MEANS_DATE)
        put_printed(to, "%02d:%02d:%02d", moment.tm_hour, moment.tm_min, moment.tm_sec);
    if (part > 0)
        put_printed(to, ".%0*" PRId64, type.scale, part);
    if (type.is_utc && type.meaning == MEANS_TIMESTAMP)
        put_printed(to, "+00:00");
}

static void put_raw(draft *to, span value, bool is_uuid)
{
    for (size_t i = 0; i < value.length; i++) {
        const unsigned byte = (unsigned char)value.text[i];
        if (is_uuid)
            put_printed(to, "%s%02x", i >= 4 && i <= 10 && i % 2 == 0 ? "-" : "", byte);
        else if (byte < ' ' || byte > '~' || byte == '\\')
            put_printed(to, "\\x%02X", byte);
        else
            put_fixed(to, byte, 1);
    }
}

void put_value(draft *to, value_type type, span value)
{
    if (type.meaning == MEANS_TRUTH)
        put_bytes(to, span_of(value.text[0] ? "true" : "false"));
    else if (type.meaning == MEANS_SIGNED)
        put_printed(to, "%" PRId64, value_integer(type, value));
    else if (type.meaning == MEANS_UNSIGNED)
        put_printed(to, "%" PRIu64, (uint64_t)value_integer(type, value));
    else if (type.meaning == MEANS_FLOAT)
        put_float(to, value_number(type, value), type.size <= sizeof(float));
    else if (type.meaning == MEANS_DECIMAL)
        put_decimal(to, type, value);
    else if (type.meaning <= MEANS_TIME)
        put_moment(to, type, value_integer(type, value));
    else if (type.meaning == MEANS_TEXT)
        put_bytes(to, value);
    else if (type.meaning != MEANS_NOTHING)
        put_raw(to, value, type.meaning == MEANS_UUID);
}

typedef struct {
    size_t entry, value;
} leaf_place;

typedef struct {
    draft *to;
    const schema *tree;
    const leaf_values *leaves;
    leaf_place *places;
    size_t first_leaf;
} assembly;

/* Whether the node is there in its first leaf's next entry. If not, each of its leaves has one
 * entry that says so, and those are taken. */
static bool is_there(const assembly *own, const schema_node *node)
{
    const size_t first = node->first_leaf - own->first_leaf;
    if (level_at(&own->leaves[first].defined, own->places[first].entry) >= node->defined)
        return true;
    for (size_t leaf = first; leaf < first + node->leaves; leaf++)
        own->places[leaf].entry++;
    return false;
}

// NOLINTBEGIN(misc-no-recursion): the schema's depth is limited.
static void put_node(const assembly *own, const schema_node *node);

/* A list wraps its elements in one or two groups, which are not shown. */
static void put_content(const assembly *own, const schema_node *node)
{
    const size_t first = node->first_leaf - own->first_leaf;
    leaf_place *place = &own->places[first];
    if (node->children == 0) {
        place->entry++;
        if (place->value < values_count(&own->leaves[first], node->type))
            put_value(own->to, node->type,
                      value_at(&own->leaves[first], node->type, place->value++));
    } else if (node->children == 1 && (node->is_list || own->tree->nodes[node->parent].is_list)) {
        put_node(own, node + 1);
    } else {
        for (const schema_node *child = node + 1; child < own->tree->nodes + node->end;
             child = own->tree->nodes + child->end) {
            put_bytes(own->to, span_of(child == node + 1 ? "{'" : ", '"));
            put_bytes(own->to, child->name);
            put_bytes(own->to, span_of("': "));
            put_node(own, child);
        }
        put_bytes(own->to, span_of("}"));
    }
}

static void put_node(const assembly *own, const schema_node *node)
{
    const size_t first = node->first_leaf - own->first_leaf;
    const bool repeats = node->repetition == NODE_REPEATED;
    put_bytes(own->to, span_of(repeats ? "[" : ""));
    if (is_there(own, node))
        put_content(own, node);
    else if (!repeats && node->parent > 0)
        put_bytes(own->to, span_of("NULL"));
    while (repeats &&
           level_at(&own->leaves[first].repeats, own->places[first].entry) == node->repeats) {
        put_bytes(own->to, span_of(", "));
        put_content(own, node);
    }
    put_bytes(own->to, span_of(repeats ? "]" : ""));
}
// NOLINTEND(misc-no-recursion)

void put_field(draft *to, const schema *tree, const schema_field *field, const leaf_values *leaves)
{
    leaf_place *places = allocate_zeros(field->node->leaves, sizeof *places);
    to->failed = to->failed || !places;
    if (places)
        put_node(&(assembly){to, tree, leaves, places, field->node->first_leaf}, field->node);
    free(places);
}
