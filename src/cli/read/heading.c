/* Tells a text's columns from its head. A line is passed over only if it cannot be a row with a
 * flaw.
 */
#include "cli/read/heading.h"

#include "cli/message.h"
#include "cli/names.h"
#include "cli/read/number.h"
#include "cli/read/table.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const head_record *records, *end;
    const read_options *options;
    const char *file;
    layout *columns;
    size_t full; /* the commonest count of fields; the width leaves out empty ones at the end */
} heading;

static bool may_be_data(const head_record *row)
{
    return !row->own.marked && row->numbers > 0;
}

static bool fits(const heading *text, const head_record *row)
{
    return row->own.filled <= text->full && row->own.count >= text->columns->width;
}

static span field_of(const head_record *row, size_t column)
{
    return column < row->own.count ? row->own.fields[column] : (span){"", 0};
}

static const head_record *after(const heading *text, const head_record *row)
{
    for (row++; row < text->end && row->own.marked;)
        row++;
    return row;
}

/* The count of fields that most rows have. Between equals the first wins, unless it may be a title.
 */
static size_t find_width(heading *text)
{
    size_t best = 0, width = 0;
    bool doubtful = false;
    for (const head_record *row = text->records; row < text->end; row++) {
        size_t votes = 0;
        for (const head_record *other = text->records; may_be_data(row) && other < text->end;
             other++)
            if (!other->own.marked && other->own.count == row->own.count)
                votes += may_be_data(other) ? 2 : 1;
        if (votes > best || (votes == best && doubtful)) {
            best = votes;
            text->full = row->own.count;
            doubtful = row->words >= row->numbers;
        }
    }
    for (const head_record *row = text->records; row < text->end; row++)
        if (!row->own.marked && row->own.filled <= text->full && row->own.filled > width &&
            (row->own.count >= text->full || row->numbers > 0))
            width = row->own.filled;
    return width;
}

/* A column is text if its words outnumber its numbers. A stray word leaves it numeric. */
static void find_roles(const heading *text, const head_record *from)
{
    for (size_t c = 0; c < text->columns->width; c++) {
        size_t numbers = 0, words = 0, marks = 0;
        for (const head_record *row = from; row < text->end; row++)
            if (may_be_data(row) && fits(text, row)) {
                const field_kind kind = classify(field_of(row, c), 0, &(double){0});
                numbers += is_numeric(kind);
                words += kind > FIELD_MISSING;
                marks += field_of(row, c).length > 0;
            }
        text->columns->roles[c] = words > numbers ? ROLE_TEXT : marks ? ROLE_USED : ROLE_EMPTY;
    }
}

/* What a row has where the rows below have numbers. */
typedef struct {
    size_t columns, words, mistyped, numbers, fractions;
    bool counts; /* its numbers rise by 1, from 0, 1 or a year */
    bool years;
} census;

static census take_census(const heading *text, const head_record *row)
{
    census own = {.counts = true};
    double start = 0;
    for (size_t c = 0; c < text->columns->width; c++) {
        double number = 0;
        const field_kind kind = classify(field_of(row, c), 0, &number);
        if (text->columns->roles[c] != ROLE_USED)
            continue;
        own.columns++;
        own.words += kind == FIELD_WORD;
        own.mistyped += kind == FIELD_MISTYPED;
        own.fractions += kind == FIELD_FRACTION;
        if (is_numeric(kind)) {
            start = own.numbers ? start : number;
            own.counts = own.counts && kind == FIELD_WHOLE && number == start + (double)own.numbers;
            own.numbers++;
        }
    }
    own.years = own.numbers > 1 && start >= 1800 && start <= 2200;
    own.counts = own.counts && own.numbers > 0 && (start == 0 || start == 1 || own.years);
    return own;
}

/* R leaves out the name of its index, and the separator after it too. */
static bool lacks_index_name(const heading *text, const head_record *row)
{
    return row->own.filled + 1 == text->columns->width && row->own.count == row->own.filled &&
           row->numbers == 0 && (row->own.count > 1 || row->own.text.text[0] == '"');
}

static bool is_lone_text(const heading *text, const head_record *row)
{
    return row->own.filled == 1 && text->columns->width > 1 && !lacks_index_name(text, row);
}

static bool is_title(const heading *text, const head_record *row)
{
    const head_record *next = after(text, row);
    if (row->words == 0 || next == text->end)
        return false;
    /* More lines of title may follow. */
    while (next->words > 0 && after(text, next) < text->end && is_lone_text(text, next))
        next = after(text, next);
    const bool next_has_names = fits(text, next) && next->numbers == 0 && next->words > 0;
    if (!fits(text, row))
        return next_has_names ||
               (!lacks_index_name(text, row) &&
                (row->numbers == 0 || 2 * row->own.filled <= text->columns->width));
    if (is_lone_text(text, row))
        return true;
    /* Unless it is one stray word, a row of words below it is the real header. */
    return next_has_names &&
           (next->follows_blank || take_census(text, next).words > 1 ||
            (text->columns->width == 1 && memchr(row->own.text.text, ' ', row->own.text.length)));
}

static bool is_known_header(const layout *like, const head_record *row)
{
    return like && like->header && strlen(like->header) == row->own.text.length &&
           memcmp(like->header, row->own.text.text, row->own.text.length) == 0;
}

/* A row of numbers is a header if they count as pandas' default names or years do, and the rows
 * below do not. */
static bool judge_numbers(const heading *text, const head_record *row, census own, bool *is_header)
{
    const head_record *next = after(text, row);
    const bool has_index = text->columns->width > 1 && field_of(row, 0).length == 0;
    if (!own.counts || own.numbers + has_index < own.columns || next == text->end ||
        (text->options->like && !has_index) || (take_census(text, next).counts && !has_index))
        return true;
    size_t fractions = 0;
    for (; next < text->end; next++)
        fractions += take_census(text, next).fractions;
    const bool from_zero = field_of(row, 0).length == 1 && field_of(row, 0).text[0] == '0';
    *is_header = has_index || own.years || (from_zero && own.numbers > 2 && fractions > 0);
    if (*is_header && !has_index)
        note("%s: line %zu counts the columns, so it is taken for the header (--header no takes it "
             "for a row)",
             text->file, row->line);
    if (*is_header || !from_zero || own.numbers < 2 || (own.numbers < 6 && fractions < 16))
        return true;
    return FAIL(
        "%s, line %zu: these numbers may be the columns' names, as pandas writes them, or a "
        "row (say which with --header yes or --header no)",
        text->file, row->line);
}

static bool judge_header(const heading *text, const head_record *row, bool *is_header)
{
    const read_options *options = text->options;
    *is_header = options->header == HEADER_YES || is_known_header(options->like, row);
    if (*is_header || options->header == HEADER_NO || (!fits(text, row) && row->numbers > 0))
        return true;
    const census own = take_census(text, row);
    if (own.words == 0 && !lacks_index_name(text, row))
        return judge_numbers(text, row, own, is_header);
    *is_header = own.numbers == 0 || own.counts;
    return *is_header ||
           FAIL("%s, line %zu: this has words where the rows below have numbers, and numbers too "
                "(correct the row, or take it for the header with --header yes)",
                text->file, row->line);
}

static bool keep_names(const heading *text, const head_record *row, size_t first_field)
{
    layout *columns = text->columns;
    const size_t shift = !row->own.marked && lacks_index_name(text, row);
    columns->names = allocate_zeros(columns->width, sizeof *columns->names);
    columns->header = copy_text(row->own.text.text, row->own.text.length);
    for (size_t c = 0; columns->names && c < columns->width; c++) {
        span name = c < shift ? (span){"", 0} : field_of(row, c - shift + first_field);
        size_t cut = c == 0 && row->own.marked ? comment_mark(name) : 0;
        while (cut < name.length && name.text[cut] == ' ')
            cut++;
        columns->names[c] = name_as_utf8(name.text + cut, name.length - cut);
        if (!columns->names[c])
            return false;
    }
    if (!columns->names || !columns->header)
        return false;
    const bool unnamed = !*columns->names[0] || strcmp(columns->names[0], "Unnamed: 0") == 0;
    if (unnamed && columns->width > 1 && columns->roles[0] == ROLE_USED)
        columns->roles[0] = ROLE_INDEX;
    return true;
}

/* NumPy writes its header as a comment. */
static bool keep_commented_names(const heading *text, const head_record *row)
{
    if (row == text->records || !row[-1].own.marked || row[-1].numbers > 0 ||
        text->options->header == HEADER_NO)
        return true;
    const record *comment = &row[-1].own;
    const size_t lone_mark = text->columns->separator == ' ' &&
                             comment_mark(comment->fields[0]) == comment->fields[0].length;
    return comment->filled - lone_mark != text->columns->width ||
           keep_names(text, row - 1, lone_mark);
}

bool read_heading(const head *first, const read_options *options, const char *file, layout *columns,
                  size_t *before)
{
    heading text = {first->records, first->records + first->count, options, file, columns, 0};
    const size_t width = find_width(&text);
    if (width == 0)
        return FAIL("%s: there are no rows of numbers%s", file,
                    first->count > 1 ? " near its start (--separator and --skip say how to read it)"
                                     : "");
    if (text.full > MOST_COLUMNS)
        return FAIL("%s: there are more than %zu columns, which is the limit", file, MOST_COLUMNS);
    if (!layout_init(columns, width))
        return false;
    find_roles(&text, text.records);

    const head_record *row = text.records->own.marked ? after(&text, text.records) : text.records;
    for (; !options->skips && !is_known_header(options->like, row) && is_title(&text, row);
         row = after(&text, row)) {
        note("%s: line %zu is taken for a title, and passed over", file, row->line);
        *before = row->last_line;
    }
    bool is_header;
    if (!judge_header(&text, row, &is_header))
        return false;
    if (!is_header)
        return keep_commented_names(&text, row);
    *before = row->last_line;
    if (row->numbers > 0)
        find_roles(&text, row + 1);
    return keep_names(&text, row, 0);
}
