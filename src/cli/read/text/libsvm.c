/* Reads the format of LIBSVM and SVMlight: a label, and then index:value for each column that is
 * not 0. The label names the row. The width is known only at the end, so the text is gone through
 * twice. */
#include "cli/read/batch/readers.h"
#include "cli/read/columns/settle.h"
#include "cli/read/input/number.h"
#include "cli/read/text/rows.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    reading *file;
    const lines *text;
    size_t first, end; /* the indices of the columns */
    listing queries, remarks;
    span *fields;
} reader;

static bool read_pair(span word, size_t *index, span *value)
{
    const span before = span_before(word, ':');
    if (before.length == word.length || !read_count(before, index))
        return false;
    *value = span_after(word, before.length + 1);
    return true;
}

/* Takes the label and a query's number off a line. Either may be missing. */
static span take_label(span *rest, bool *has_query)
{
    span label = {rest->text, 0}, ahead = *rest, word = take_word(&ahead, BLANKS);
    if (!memchr(word.text, ':', word.length)) {
        label = word;
        *rest = ahead;
        word = take_word(&ahead, BLANKS);
    }
    *has_query = span_starts(word, "qid:");
    if (*has_query)
        *rest = ahead;
    return label;
}

/* Most lines with more than a label must be of that form. Times of day, such as 12:30, do not
 * count. */
bool is_libsvm(const lines *text)
{
    size_t for_it = 0, against = 0, times = 0;
    for (size_t i = 0; i < text->head.count; i++) {
        span rest = span_before(head_line(text, i), '#'), word, value;
        size_t pairs = 0, others = 0, clocks = 0, index, minutes;
        take_label(&rest, &(bool){false});
        while ((word = take_word(&rest, BLANKS)).length > 0) {
            const bool is_pair = read_pair(word, &index, &value) &&
                                 classify(value, '.', &(double){0}) <= FIELD_MISSING &&
                                 !memchr(value.text, ',', value.length);
            pairs += is_pair;
            others += !is_pair;
            clocks += is_pair && index <= 24 && value.length == 2 && read_count(value, &minutes) &&
                      minutes < 60;
        }
        for_it += pairs > others;
        against += others > 0 && others >= pairs;
        times += pairs > others && clocks == pairs;
    }
    return for_it > against && for_it > times;
}

static bool refuse_word(const reader *own, size_t line, span word, const char *verdict)
{
    return FAIL("%s, line %zu: \"%s\" %s", own->file->in.name, line,
                quote(word.text, word.length).text, verdict);
}

#define NO_PAIR "is not LIBSVM's index:value (correct it; --format text reads the file as a table)"

static bool measure_line(void *context, span line, size_t number)
{
    reader *own = context;
    span rest = span_before(line, '#'), word, value;
    take_label(&rest, &(bool){false});
    for (size_t index; (word = take_word(&rest, BLANKS)).length > 0;) {
        if (!read_pair(word, &index, &value))
            return refuse_word(own, number, word, NO_PAIR);
        if (index >= MOST_COLUMNS - 1)
            return refuse_word(own, number, word, "is beyond the limit of 1048576 columns");
        own->first = index == 0 ? 0 : own->first;
        own->end = index >= own->end ? index + 1 : own->end;
    }
    return true;
}

static split_state split_pairs(void *context, span line, record *whole)
{
    static const char zero[] = "0";
    reader *own = context;
    const size_t width = own->file->columns->width, number = own->text->number;
    span rest = span_before(line, '#'), word, value;
    const bool is_row = span_after(rest, 0).length > 0, has_remark = rest.length < line.length;
    *whole = (record){line, own->fields, is_row ? width : 1, is_row ? width : has_remark,
                      !is_row && has_remark};
    if (!is_row)
        return RECORD_WHOLE;
    bool has_query;
    own->fields[0] = take_label(&rest, &has_query);
    for (size_t c = 1; c < width; c++)
        own->fields[c] = (span){zero, 1};
    for (size_t index; (word = take_word(&rest, BLANKS)).length > 0;) {
        const char *verdict =
            !read_pair(word, &index, &value)          ? NO_PAIR
            : index < own->first || index >= own->end ? "is outside the columns of the data"
            : own->fields[1 + index - own->first].text != zero ? "repeats an index"
                                                               : NULL;
        if (verdict && !refuse_word(own, number, word, verdict))
            return RECORD_FAILED;
        own->fields[1 + index - own->first] = value;
    }
    if (has_query)
        listing_add_number(&own->queries, number);
    if (has_remark)
        listing_add_number(&own->remarks, number);
    return RECORD_WHOLE;
}

/* A column is named for its index. A file beside such data takes the data's indices. */
static bool find_layout(reader *own, lines *text)
{
    layout *columns = own->file->columns;
    const layout *like = own->file->options->like;
    if (like && like->format == FORMAT_LIBSVM) {
        own->first = strtoul(like->names[1], NULL, 10);
        own->end = own->first + like->width - 1;
    } else if (!lines_preview(text, measure_line, own)) {
        return false;
    }
    if (own->end <= own->first)
        return FAIL("%s: there is no index:value, so this is not LIBSVM's format",
                    own->file->in.name);
    if (!layout_init(columns, 1 + own->end - own->first))
        return false;
    columns->format = FORMAT_LIBSVM;
    columns->mark = '.';
    columns->starts_with_name = true;
    columns->roles[0] = ROLE_TEXT;
    columns->names = allocate_zeros(columns->width, sizeof *columns->names);
    for (size_t c = 0; columns->names && c < columns->width; c++) {
        char name[24] = "label";
        if (c > 0)
            snprintf(name, sizeof name, "%zu", own->first + c - 1);
        if (!(columns->names[c] = copy_text(name, strlen(name))))
            return false;
    }
    return columns->names && settle_columns(own->file);
}

bool read_libsvm(reading *file, lines *text)
{
    reader own = {file, text, .first = 1};
    const bool done = find_layout(&own, text) &&
                      (own.fields = allocate_zeros(file->columns->width, sizeof(span))) &&
                      rows_read(file, text, split_pairs, &own);
    listing_note(&own.queries, file->in.name, "qid is left out", "line");
    listing_note(&own.remarks, file->in.name, "what follows # is left out", "line");
    free(own.fields);
    return done;
}
