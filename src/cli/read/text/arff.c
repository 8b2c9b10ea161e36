/* Reads Weka's ARFF. Its declarations give the columns' names and roles, however many they are, and
 * each row after them is either dense or, in braces, sparse. */
#include "cli/base/names.h"
#include "cli/read/batch/readers.h"
#include "cli/read/columns/settle.h"
#include "cli/read/input/number.h"
#include "cli/read/text/rows.h"

#include <stdlib.h>

typedef struct {
    reading *file;
    const lines *text;
    array names, roles, kinds, declarations;
    array defaults; /* of strings: the value that a sparse row leaves out */
    array fields;
    listing numbered_categories;
} reader;

bool is_arff(const lines *text)
{
    for (size_t i = 0; i < text->head.count; i++) {
        span rest = head_line(text, i);
        const span word = take_word(&rest, BLANKS);
        if (word.length > 0 && word.text[0] != '%')
            return span_is(word, "@relation") || span_is(word, "@attribute");
    }
    return false;
}

/* Takes a value off the text, and the one character of `ends` that follows it. A value may be in
 * either kind of quotes, in which a backslash guards the next character. */
static span take_value(span *rest, const char *ends)
{
    const span all = span_after(*rest, 0);
    const char *at = all.text, *end = at + all.length;
    const bool quoted = at < end && (*at == '\'' || *at == '"');
    for (at += quoted; quoted && at < end && *at != *all.text;)
        at += *at == '\\' && at + 1 < end ? 2 : 1;
    const char *closing = at;
    while (at < end && !strchr(ends, *at))
        at++;
    *rest = at < end ? (span){at + 1, (size_t)(end - at - 1)} : (span){end, 0};
    return span_trim(all.text + quoted, quoted ? closing : at);
}

static bool append_string(array *strings, span text)
{
    char *copy = name_as_utf8(text.text, text.length);
    if (copy && array_append(strings, (const void *)&copy, sizeof copy))
        return true;
    free(copy);
    return false;
}

/* Categories that are all numbers, such as {0,1}, count as numbers. */
static bool declare(reader *own, span rest)
{
    const span name = take_value(&rest, BLANKS), type = span_after(rest, 0);
    const bool is_nominal = span_starts(type, "{");
    bool is_number = is_nominal || span_starts(type, "numeric") || span_starts(type, "real") ||
                     span_starts(type, "integer");
    if (span_starts(type, "relational") || own->names.count == MOST_COLUMNS)
        return FAIL(
            "%s, line %zu: a relational attribute, or one beyond the first %zu, cannot be read",
            own->file->in.name, own->text->number, MOST_COLUMNS);
    span values = is_nominal ? span_before(span_after(type, 1), '}') : (span){"0", 1};
    const span first = take_value(&(span){values.text, values.length}, ",");
    while (is_number && values.length > 0)
        is_number = read_number(take_value(&values, ","), '.', &(double){0});
    const bool is_mixed = own->file->options->categories, is_date = span_starts(type, "date");
    const column_kind kind = !is_mixed || (is_number && !is_nominal) ? KIND_NUMBER
                             : is_date                               ? KIND_DATE
                                                                     : KIND_CATEGORY;
    is_number = is_number || (is_mixed && (is_nominal || is_date));
    if (is_nominal && is_number && !is_mixed)
        listing_add(&own->numbered_categories, quote(name.text, name.length).text);
    return append_string(&own->names, name) && append_string(&own->defaults, first) &&
           array_append(&own->kinds, &kind, sizeof kind) &&
           array_append(&own->roles, &(column_role){is_number ? ROLE_USED : ROLE_TEXT},
                        sizeof(column_role));
}

static bool read_declarations(reader *own, lines *text)
{
    for (span line; lines_next(text, &line);) {
        span rest = line;
        const span word = take_word(&rest, BLANKS);
        if (span_starts(word, "%"))
            listing_add_number(&text->comments, text->number);
        if (word.length == 0 || word.text[0] == '%')
            continue;
        const bool ends = span_is(word, "@data");
        if (word.text[0] != '@')
            break;
        if ((span_is(word, "@attribute") && !declare(own, rest)) ||
            !array_extend(&own->declarations, line.text, line.length, 1) ||
            !array_append(&own->declarations, ends ? "" : "\n", 1))
            return false;
        if (ends && own->names.count > 0)
            return true;
    }
    return lines_ended_well(text) &&
           FAIL("%s, line %zu: ARFF needs @attribute lines and then @data before its rows",
                text->in->name, text->number);
}

static bool split_sparse(reader *own, span rest)
{
    const size_t width = own->defaults.count;
    char *const *defaults = own->defaults.data;
    for (size_t c = 0; c < width; c++)
        if (!array_append(&own->fields, &(span){defaults[c], strlen(defaults[c])}, sizeof(span)))
            return false;
    bool fits =
        rest.length > 0 && rest.text[--rest.length] == '}' && !memchr(rest.text, '{', rest.length);
    for (size_t index; fits && span_after(rest, 0).length > 0;)
        if ((fits = read_count(take_word(&rest, BLANKS), &index) && index < width))
            ((span *)own->fields.data)[index] = take_value(&rest, ",");
    return fits ||
           FAIL("%s, line %zu: a sparse row must be like {0 1.5, 3 2}, with indices below %zu",
                own->file->in.name, own->text->number, width);
}

static split_state split_values(void *context, span line, record *whole)
{
    reader *own = context;
    span rest = span_after(line, 0);
    const bool marked = span_starts(rest, "%");
    const char *ends = memchr(rest.text, ',', rest.length) ? "," : BLANKS;
    own->fields.count = 0;
    if (span_starts(rest, "{") && !split_sparse(own, span_after(rest, 1)))
        return RECORD_FAILED;
    for (const bool is_dense = own->fields.count == 0; is_dense && rest.length > 0;) {
        const span value = take_value(&rest, ends);
        if (!array_append(&own->fields, &value, sizeof value))
            return RECORD_FAILED;
    }
    *whole = (record){line, own->fields.data, own->fields.count, own->fields.count, marked};
    return RECORD_WHOLE;
}

bool read_arff(reading *file, lines *text)
{
    reader own = {file, text};
    layout *columns = file->columns;
    bool done = read_declarations(&own, text);
    *columns = (layout){own.names.count,
                        .roles = own.roles.data,
                        .kinds = own.kinds.data,
                        .names = own.names.data,
                        .is_text = true,
                        .format = FORMAT_ARFF,
                        .separator = ',',
                        .mark = '.',
                        .header = own.declarations.data};
    done = done && (columns->levels = allocate_zeros(columns->width, sizeof(vocabulary *))) &&
           settle_columns(file);
    if (done && file->options->is_data && !file->options->columns && !file->options->ignore)
        listing_note(&own.numbered_categories, file->in.name,
                     "categories that are numbers go into the distances (--ignore leaves them out)",
                     "column");
    done = done && rows_read(file, text, split_values, &own);
    for (size_t c = 0; c < own.defaults.count; c++)
        free(((char **)own.defaults.data)[c]);
    free(own.defaults.data);
    free(own.fields.data);
    return done;
}
