/* Reads the JSON that pandas leaves in a footer, and the schema that Arrow leaves there. That is a
 * FlatBuffer in Base64, of which only each field's name and dictionary are needed. */
#include "cli/parquet/hints.h"

#include <jansson.h>
#include <stdlib.h>

static schema_field *field_named(schema *own, span name, size_t likely)
{
    static schema_field none;
    const schema_field *found = schema_find(own, name, likely);
    return found ? &own->fields[found - own->fields] : &none;
}

static span text_of(const json_t *text)
{
    return (span){json_string_value(text), json_string_length(text)};
}

static void apply_pandas(schema *own, span text)
{
    json_t *all = json_loadb(text.text, text.length, 0, NULL), *item;
    size_t i;
    json_array_foreach(json_object_get(all, "index_columns"), i, item) if (json_is_string(item))
        field_named(own, text_of(item), own->field_count - 1)
            ->is_index = true;
    json_array_foreach(
        json_object_get(all, "columns"), i,
        item) if (span_is(text_of(json_object_get(item, "pandas_type")), "categorical"))
    {
        schema_field *field = field_named(own, text_of(json_object_get(item, "field_name")), i);
        field->is_category = true;
        field->is_ordered =
            json_is_true(json_object_get(json_object_get(item, "metadata"), "ordered"));
    }
    json_decref(all);
}

static size_t decode_base64(span text, char *to)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t count = 0;
    unsigned bits = 0, held = 0;
    for (const char *digit; text.length > 0 && *text.text && (digit = strchr(digits, *text.text));
         text.text++, text.length--) {
        bits = (bits << 6 | (unsigned)(digit - digits)) & 0xffff;
        held += 6;
        if (held >= 8)
            to[count++] = (char)(bits >> (held -= 8));
    }
    return count;
}

/* What lies outside the buffer reads as 0, which is also the place of whatever is absent. */
static uint32_t number_at(span buffer, uint32_t place, size_t bytes)
{
    cursor from = {buffer};
    take_bytes(&from, place);
    return place ? (uint32_t)take_fixed(&from, bytes) : 0;
}

static uint32_t follow(span buffer, uint32_t place)
{
    return place + number_at(buffer, place, 4);
}

/* A table starts with the way back to the list of its members' places. */
static uint32_t member_of(span buffer, uint32_t table, uint32_t number)
{
    const uint32_t list = table - number_at(buffer, table, 4), entry = 4 + 2 * number;
    const uint32_t offset =
        entry < number_at(buffer, list, 2) ? number_at(buffer, list + entry, 2) : 0;
    return offset ? table + offset : 0;
}

static bool apply_arrow(schema *own, span text)
{
    enum { MESSAGE = 8, HEADER = 2, FIELDS = 1, NAME = 0, DICTIONARY = 4, IS_ORDERED = 2 };
    char *bytes = allocate_zeros(text.length, 1);
    if (!bytes)
        return false;
    const span all = {bytes, decode_base64(text, bytes)};
    const uint32_t header = follow(all, member_of(all, follow(all, MESSAGE), HEADER)),
                   fields = follow(all, member_of(all, header, FIELDS));
    for (uint32_t f = 0; f < number_at(all, fields, 4) && f < own->field_count; f++) {
        const uint32_t table = follow(all, fields + 4 + 4 * f),
                       dictionary = follow(all, member_of(all, table, DICTIONARY));
        if (!dictionary)
            continue;
        cursor name = {all};
        take_bytes(&name, follow(all, member_of(all, table, NAME)));
        schema_field *field = field_named(own, take_bytes(&name, take_fixed(&name, 4)), f);
        field->is_category = true;
        field->is_ordered = number_at(all, member_of(all, dictionary, IS_ORDERED), 1) != 0;
    }
    free(bytes);
    return true;
}

bool apply_hints(schema *own, thrift_value hints)
{
    cursor from = {hints.bytes};
    for (size_t f = 0; f < own->field_count; f++)
        own->fields[f].is_index = span_starts(own->fields[f].node->name, "__index_level_");
    for (int64_t i = 0; i < hints.number && !from.failed; i++) {
        const thrift_struct hint = thrift_take(&from);
        if (span_is(hint.at[1].bytes, "pandas"))
            apply_pandas(own, hint.at[2].bytes);
        if (span_is(hint.at[1].bytes, "ARROW:schema") && !apply_arrow(own, hint.at[2].bytes))
            return false;
    }
    return true;
}
