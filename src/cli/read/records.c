/* Splits lines into fields: at the separators, or with libcsv if there is a quote. */
#include "cli/read/records.h"

#include "cli/read/number.h"
#include "cli/read/table.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_FIELD = 1 << 20 };

void splitter_init(splitter *own, char separator)
{
    *own = (splitter){separator};
    csv_init(&own->parser, separator == ' ' ? CSV_EMPTY_IS_NULL : 0);
    csv_set_delim(&own->parser, (unsigned char)separator);
    csv_set_blk_size(&own->parser, 4096);
}

void splitter_free(splitter *own)
{
    csv_free(&own->parser);
    free(own->fields.data);
    free(own->unquoted.data);
    free(own->text.data);
}

size_t comment_mark(span line)
{
    size_t at = 0;
    while (at < line.length && line.text[at] == ' ')
        at++;
    const size_t left = line.length - at;
    const char *start = line.text + at;
    if (error_mark((span){start, left}) > 0)
        return 0;
    if (left >= 2 && memcmp(start, "//", 2) == 0)
        return at + 2;
    return left >= 1 && (*start == '#' || *start == '%') ? at + 1 : 0;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline span trim(const char *start, const char *end)
{
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    return (span){start, (size_t)(end - start)};
}

/* One field beyond the limit is enough to tell that there are too many. */
static inline void add_field(splitter *own, span field)
{
    array *fields = &own->fields;
    if (fields->count < fields->capacity)
        ((span *)fields->data)[fields->count++] = field;
    else if (fields->count <= MOST_COLUMNS && !own->failed)
        own->failed = !array_append(fields, &field, sizeof field);
}

static void split_plainly(splitter *own, span line)
{
    const char *end = line.text + line.length, separator = own->separator;
    for (const char *start = line.text, *stop = start; start <= end; start = ++stop) {
        if (separator == ' ')
            while (stop < end && !is_blank(*stop))
                stop++;
        else
            while (stop < end && *stop != separator)
                stop++;
        if (stop > start || separator != ' ')
            add_field(own, trim(start, stop));
    }
}

static void on_field(void *text, size_t length, void *context)
{
    splitter *own = context;
    if (!text && own->separator == ' ')
        return;
    own->failed = own->failed || !array_extend(&own->unquoted, text, length, 1);
    add_field(own, (span){NULL, length});
}

static void on_end(int terminator, void *context)
{
    (void)terminator;
    ((splitter *)context)->ended = true;
}

static bool parse(splitter *own, const char *text, size_t length)
{
    return csv_parse(&own->parser, text, length, on_field, on_end, own) == length;
}

static split_state split_quoted(splitter *own, span line, bool marked)
{
    own->ended = false;
    if (!array_extend(&own->text, "\n", own->open, 1) ||
        !array_extend(&own->text, line.text, line.length, 1) ||
        !array_reserve(&own->unquoted, 1, 1) || !parse(own, line.text, line.length) ||
        !parse(own, "\n", 1))
        return RECORD_FAILED;
    /* A quote in a comment opens nothing. */
    if (marked && !own->ended)
        csv_fini(&own->parser, on_field, on_end, own);
    own->open = !own->ended;
    if (csv_get_buffer_size(&own->parser) > LONGEST_FIELD || own->text.count > LONGEST_LINE)
        return RECORD_TOO_LONG;
    const char *at = own->unquoted.data;
    for (size_t i = 0; own->ended && !own->failed && i < own->fields.count; i++) {
        span *field = (span *)own->fields.data + i;
        at += field->length;
        *field = trim(at - field->length, at);
    }
    return own->open ? RECORD_OPEN : RECORD_WHOLE;
}

split_state split_line(splitter *own, span line, record *whole)
{
    const bool marked = !own->open && comment_mark(line) > 0;
    split_state state = RECORD_WHOLE;
    if (!own->open)
        own->fields.count = own->unquoted.count = own->text.count = 0;
    if (own->open || memchr(line.text, '"', line.length)) {
        state = split_quoted(own, line, marked);
        line = (span){own->text.data, own->text.count};
    } else {
        split_plainly(own, line);
    }
    *whole = (record){line, own->fields.data, own->fields.count, own->fields.count, marked};
    while (whole->filled > 0 && whole->fields[whole->filled - 1].length == 0)
        whole->filled--;
    return own->failed ? RECORD_FAILED : state;
}
