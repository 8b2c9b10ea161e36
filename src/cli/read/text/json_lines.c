/* Reads JSON Lines: an object on each line, whose keys are the fields, or else a list of numbers. A
 * line is only cut into its members here, which is many times as fast as building its tree. Jansson
 * decodes the strings that have escapes. */
#include "cli/read/batch/readers.h"
#include "cli/read/columns/settle.h"
#include "cli/read/input/list.h"
#include "cli/read/text/rows.h"
#include "cli/read/text/survey.h"

#include <jansson.h>
#include <stdlib.h>

typedef struct {
    reading *file;
    lines *text;
    bool has_objects;
    vocabulary keys; /* in the order of the file's fields */
    array cells;     /* of spans */
    array decoded;   /* the strings of one line, which never moves within it */
} reader;

static span first_line(const lines *text)
{
    for (size_t i = 0; i < text->head.count; i++)
        if (span_after(head_line(text, i), 0).length > 0)
            return span_after(head_line(text, i), 0);
    return (span){"", 0};
}

bool is_json_lines(const lines *text)
{
    const span line = first_line(text);
    list_shape shape;
    if (span_starts(line, "{"))
        return line.length == 1 || span_starts(span_after(line, 1), "\"");
    return span_is(line, "[") || span_starts(line, "[{\"") ||
           (span_starts(line, "[") && measure_list(line, &shape) && shape.length > 0);
}

static bool refuse(const reader *own, size_t line)
{
    return FAIL("%s, line %zu: this is not a whole JSON %s (JSON Lines has one on each line; "
                "pandas writes it with "
                "to_json(orient='records', lines=True))",
                own->file->in.name, line,
                own->has_objects ? "object" : "list of numbers, or object");
}

/* Takes a value off the text, up to the comma or the colon after it. It is empty if it has no end.
 */
static span take_value(span *rest)
{
    const char *at = rest->text, *end = at + rest->length;
    size_t depth = 0;
    for (; at < end && (depth > 0 || (*at != ',' && *at != ':')); at++)
        if (*at == '"') {
            for (at++; at < end && *at != '"';)
                at += *at == '\\' && at + 1 < end ? 2 : 1;
            if (at == end)
                return (span){end, 0};
        } else if (*at == '[' || *at == '{') {
            depth++;
        } else if ((*at == ']' || *at == '}') && depth-- == 0) {
            return (span){end, 0};
        }
    const span value = span_trim(rest->text, depth ? rest->text : at);
    *rest = (span){at, (size_t)(end - at)};
    return value;
}

static bool take_mark(span *rest, char mark)
{
    const bool is_there = rest->length > 0 && *rest->text == mark;
    *rest = (span){rest->text + is_there, rest->length - is_there};
    return is_there;
}

static bool decode_string(reader *own, span *value)
{
    if (value->length < 2 || value->text[0] != '"' || value->text[value->length - 1] != '"')
        return false;
    if (!memchr(value->text, '\\', value->length)) {
        *value = (span){value->text + 1, value->length - 2};
        return !memchr(value->text, '"', value->length);
    }
    json_t *string = json_loadb(value->text, value->length, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
    *value = (span){(char *)own->decoded.data + own->decoded.count, json_string_length(string)};
    const bool done =
        string && array_extend(&own->decoded, json_string_value(string), value->length, 1);
    json_decref(string);
    return done;
}

typedef bool member_taker(reader *own, span key, span value, bool is_string, size_t line);

/* Python writes a missing number as NaN. */
static bool cut_line(reader *own, span line, size_t number, member_taker *take)
{
    if (!own->has_objects)
        return open_list(line, &(span){0}) && !memchr(line.text, '"', line.length)
                   ? take(own, span_of("vector"), line, false, number)
                   : refuse(own, number);
    if (line.length < 2 || line.text[0] != '{' || line.text[line.length - 1] != '}')
        return refuse(own, number);
    own->decoded.count = 0;
    if (!array_reserve(&own->decoded, line.length, 1))
        return false;
    for (span rest = span_trim(line.text + 1, line.text + line.length - 1); rest.length > 0;) {
        span key = take_value(&rest),
             value = take_mark(&rest, ':') ? take_value(&rest) : (span){"", 0};
        const bool is_string = span_starts(value, "\""),
                   is_missing = span_is(value, "null") || span_is(value, "NaN");
        if (value.length == 0 || !decode_string(own, &key) ||
            (is_string && !decode_string(own, &value)) ||
            (rest.length > 0 && !take_mark(&rest, ',')))
            return refuse(own, number);
        if (!take(own, key, (span){value.text, is_missing ? 0 : value.length}, is_string, number))
            return false;
    }
    return true;
}

static bool survey_member(reader *own, span key, span value, bool is_string, size_t line)
{
    layout *columns = own->file->columns;
    size_t f;
    if (!vocabulary_number(&own->keys, key, &f))
        return false;
    if (f == MOST_COLUMNS)
        return FAIL("%s, line %zu: there are more than %zu keys, which is the limit",
                    own->file->in.name, line, MOST_COLUMNS);
    if (f == columns->width &&
        !layout_add_column(columns, vocabulary_word(&own->keys, f), ROLE_USED))
        return false;
    columns->facts[f].is_other |= !is_string && span_starts(value, "{");
    return survey_cell(own->file, &columns->facts[f], value, is_string);
}

static bool survey_line(void *context, span line, size_t number)
{
    line = span_after(line, 0);
    return line.length == 0 || cut_line(context, line, number, survey_member);
}

static bool take_member(reader *own, span key, span value, bool is_string, size_t line)
{
    (void)is_string;
    size_t f;
    if (!vocabulary_find(&own->keys, key, &f))
        return FAIL("%s, line %zu: the first lines lack the key \"%s\" (a file is looked through "
                    "as a whole, but a pipe is not)",
                    own->file->in.name, line, quote(key.text, key.length).text);
    ((span *)own->cells.data)[f] = value;
    return true;
}

static split_state split_members(void *context, span line, record *whole)
{
    reader *own = context;
    const span bare = span_after(line, 0);
    const size_t count = bare.length ? own->keys.words.count : 0;
    for (size_t f = 0; f < count; f++)
        ((span *)own->cells.data)[f] = (span){"", 0};
    *whole = (record){line, own->cells.data, count, count};
    return count == 0 || cut_line(own, bare, own->text->number, take_member) ? RECORD_WHOLE
                                                                             : RECORD_FAILED;
}

bool read_json_lines(reading *file, lines *text)
{
    layout *columns = file->columns;
    reader own = {file, text, span_starts(first_line(text), "{")};
    columns->format = FORMAT_JSON_LINES;
    columns->mark = '.';
    const bool done = layout_init(columns, 0) && layout_init_names(columns) &&
                      layout_init_facts(columns) && survey_lines(file, text, survey_line, &own) &&
                      array_reserve(&own.cells, columns->width, sizeof(span)) &&
                      settle_columns(file) && rows_read(file, text, split_members, &own);
    vocabulary_free(&own.keys);
    free(own.cells.data);
    free(own.decoded.data);
    return done;
}
