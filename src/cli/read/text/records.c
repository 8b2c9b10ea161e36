/* Splits lines into fields: at the separators, or with libcsv if there is a quote. Both ways give
 * spans, which last until the next line. */
#include "cli/read/text/records.h"

#include "cli/read/batch/batch.h"
#include "cli/read/input/number.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_FIELD = 1 << 20 };

void splitter_init(splitter *own, char separator, yes_or_no comments)
{
    *own = (splitter){separator, comments};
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
            add_field(own, span_trim(start, stop));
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

/* A quote in a comment opens nothing. But a name may start like a comment, and a later field of its
 * row may then span lines. */
static bool starts_row(const splitter *own, span line)
{
    const size_t mark = comment_mark(line);
    return own->comments == ANSWER_ANY && own->separator != ' ' && own->fields.count > 0 &&
           (own->fields.count < own->last_count || own->last_count == 0) && mark < line.length &&
           !is_blank(line.text[mark]) && line.text[mark] != line.text[mark - 1];
}

static split_state split_quoted(splitter *own, span line, bool marked)
{
    own->ended = false;
    if (!array_extend(&own->text, "\n", own->open, 1) ||
        !array_extend(&own->text, line.text, line.length, 1) ||
        !array_reserve(&own->unquoted, 1, 1) || !parse(own, line.text, line.length) ||
        !parse(own, "\n", 1))
        return RECORD_FAILED;
    if (marked && !own->ended && !starts_row(own, line))
        csv_fini(&own->parser, on_field, on_end, own);
    own->open = !own->ended;
    if (csv_get_buffer_size(&own->parser) > LONGEST_FIELD || own->text.count > LONGEST_LINE)
        return RECORD_TOO_LONG;
    const char *at = own->unquoted.data;
    for (size_t i = 0; own->ended && !own->failed && i < own->fields.count; i++) {
        span *field = (span *)own->fields.data + i;
        at += field->length;
        *field = span_trim(at - field->length, at);
    }
    return own->open ? RECORD_OPEN : RECORD_WHOLE;
}

/* Word vectors are never quoted, and a quote may be a word. So a quote that the first field leaves
 * open is no quote if the line is a whole row without it. */
static bool is_row_as_it_stands(splitter *own, span line)
{
    csv_fini(&own->parser, NULL, NULL, NULL);
    own->fields.count = 0;
    split_plainly(own, line);
    const span *fields = own->fields.data;
    /* It may come first, or after a count line, which has two fields. */
    bool fits = own->fields.count > 1 && !own->failed &&
                (own->fields.count == own->last_count || own->last_count <= 2);
    for (size_t c = 1; fits && c < own->fields.count; c++)
        fits = classify(fields[c], 0, &(double){0}) <= FIELD_FRACTION;
    return fits;
}

static split_state start_record(splitter *own, span line, bool marked)
{
    own->fields.count = own->unquoted.count = own->text.count = 0;
    return split_quoted(own, line, marked);
}

split_state split_line(splitter *own, span line, record *whole)
{
    const bool marked = !own->open && own->comments != ANSWER_NO && comment_mark(line) > 0;
    split_state state = RECORD_WHOLE;
    if (own->open) {
        state = split_quoted(own, line, marked);
    } else if (memchr(line.text, '"', line.length)) {
        state = start_record(own, line, marked);
        if (state == RECORD_OPEN) {
            own->open = false;
            state = is_row_as_it_stands(own, line) ? RECORD_WHOLE : start_record(own, line, marked);
        }
    } else {
        own->fields.count = own->text.count = 0;
        split_plainly(own, line);
    }
    if (own->text.count > 0)
        line = (span){own->text.data, own->text.count};
    *whole = (record){line, own->fields.data, own->fields.count, own->fields.count,
                      own->comments != ANSWER_NO && comment_mark(line) > 0};
    while (whole->filled > 0 && whole->fields[whole->filled - 1].length == 0)
        whole->filled--;
    if (state == RECORD_WHOLE && whole->filled > 0 && !marked)
        own->last_count = whole->count;
    return own->failed ? RECORD_FAILED : state;
}
