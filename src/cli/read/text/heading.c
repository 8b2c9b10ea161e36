/* Tells a text's columns from its head. A line is passed over only if it cannot be a row with a
 * flaw.
 */
#include "cli/read/text/heading.h"

#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/read/input/number.h"
#include "cli/read/text/units.h"

#include <ctype.h>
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
    return field_at(&row->own, column);
}

static field_kind kind_of(const head_record *row, size_t column)
{
    return classify(field_of(row, column), 0, &(double){0});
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
                const field_kind kind = kind_of(row, c);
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
    size_t letters; /* in the mistyped ones */
    bool counts;    /* its numbers rise by 1, from 0, 1 or a year */
    bool years;
} field_counts;

/* A percentage above plain numbers is a name, as in the 25% and 50% of quantiles. */
static bool is_lone_percentage(const heading *text, const head_record *row, size_t column)
{
    if (!is_percentage(field_of(row, column)) || after(text, row) == text->end)
        return false;
    for (row = after(text, row); row < text->end; row = after(text, row))
        if (is_percentage(field_of(row, column)))
            return false;
    return true;
}

static field_counts count_fields(const heading *text, const head_record *row)
{
    field_counts own = {.counts = true};
    double start = 0;
    for (size_t c = 0; c < text->columns->width; c++) {
        double number = 0;
        const span field = field_of(row, c);
        if (text->columns->roles[c] != ROLE_USED)
            continue;
        const field_kind kind =
            is_lone_percentage(text, row, c) ? FIELD_MISTYPED : classify(field, 0, &number);
        for (size_t i = 0; kind == FIELD_MISTYPED && i < field.length; i++)
            own.letters += isalpha((unsigned char)field.text[i]) != 0;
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

/* Whether its fields from that one on are the first fields of the rows below, as the labels of a
 * square matrix are. */
static bool repeats_row_labels(const heading *text, const head_record *row, size_t first_field)
{
    size_t c = first_field;
    for (const head_record *next = after(text, row); next < text->end; next = after(text, next))
        if (!span_equals(field_of(row, c++), field_of(next, 0)))
            return false;
    return c >= first_field + 2;
}

static bool has_corner(const heading *text, const head_record *row)
{
    return fits(text, row) && !is_numeric(kind_of(row, 0)) && repeats_row_labels(text, row, 1);
}

/* R leaves out the name of its index, and the separator after it too. It quotes names, even those
 * that are numbers, and never a number. */
static bool lacks_index_name(const heading *text, const head_record *row)
{
    if (row->own.filled + 1 != text->columns->width || row->own.count != row->own.filled)
        return false;
    const bool quoted = row->own.text.text[0] == '"';
    const head_record *next = after(text, row);
    if (row->numbers == 0 || next == text->end)
        return row->numbers == 0 && (row->own.count > 1 || quoted);
    return repeats_row_labels(text, row, 0) ||
           (quoted && next->own.text.text[next->own.text.length - 1] != '"');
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
    if (!next->follows_blank && is_row_of_units(text->columns, next))
        return false;
    /* Unless it is one stray word, a row of words below it is the real header. */
    return next_has_names &&
           (next->follows_blank || count_fields(text, next).words > 1 ||
            (text->columns->width == 1 && memchr(row->own.text.text, ' ', row->own.text.length)));
}

static bool is_known_header(const layout *like, const head_record *row)
{
    return like && like->header && strlen(like->header) == row->own.text.length &&
           memcmp(like->header, row->own.text.text, row->own.text.length) == 0;
}

static void note_header(const heading *text, const head_record *row, const char *reason)
{
    note("%s: line %zu is taken for the header, %s (--header no takes it for a row)", text->file,
         row->line, reason);
}

/* A row of numbers is a header if they count as pandas' default names or years do, and the rows
 * below do not. */
static bool decide_on_numbers(const heading *text, const head_record *row, field_counts own,
                              bool *is_header)
{
    const head_record *next = after(text, row);
    const bool has_index = text->columns->width > 1 && field_of(row, 0).length == 0;
    if (!own.counts || own.numbers + has_index < own.columns || next == text->end ||
        (text->options->like && !has_index) || (count_fields(text, next).counts && !has_index))
        return true;
    size_t fractions = 0;
    for (; next < text->end; next++)
        fractions += count_fields(text, next).fractions;
    const bool from_zero = field_of(row, 0).length == 1 && field_of(row, 0).text[0] == '0';
    *is_header = has_index || own.years || (from_zero && own.numbers > 2 && fractions > 0);
    if (*is_header && !has_index)
        note_header(text, row, "since it counts the columns");
    if (*is_header || !from_zero || own.numbers < 2 || (own.numbers < 6 && fractions < 16))
        return true;
    return FAIL(
        "%s, line %zu: these numbers may be the columns' names, as pandas writes them, or a "
        "row (say which with --header yes or --header no)",
        text->file, row->line);
}

/* Whether the first column below the row is pandas's index or, in a precomputed matrix, any labels.
 */
static bool has_labels_below(const heading *text, const head_record *row)
{
    const read_options *options = text->options;
    if (text->columns->roles[0] != ROLE_USED)
        return options->has_distances && text->columns->roles[0] == ROLE_TEXT;
    size_t count = 0, label;
    for (row = after(text, row); row < text->end; row = after(text, row), count++)
        if (!read_count(field_of(row, 0), &label) || (label != count && !options->has_distances))
            return false;
    return count >= 2 && !options->drop_incomplete;
}

/* For a row that has no word above a number. */
static bool decide_without_words(const heading *text, const head_record *row, field_counts own,
                                 bool *is_header)
{
    if (own.numbers == 0 && (own.mistyped > 1 || own.letters > 1) && after(text, row) < text->end) {
        note_header(text, row, "though its names start like numbers");
        return *is_header = true;
    }
    if (!decide_on_numbers(text, row, own, is_header))
        return false;
    if (*is_header || text->columns->width == 1 || field_of(row, 0).length > 0)
        return true;
    *is_header = own.numbers + (text->columns->roles[0] == ROLE_USED) == own.columns &&
                 has_labels_below(text, row);
    if (*is_header)
        note_header(text, row, "since the column of labels has no name there");
    else if (text->columns->roles[0] == ROLE_TEXT)
        note("%s: line %zu has no name, but is taken for a row (--header yes takes it for the "
             "header)",
             text->file, row->line);
    return true;
}

static bool decide_on_header(const heading *text, const head_record *row, bool *is_header)
{
    const read_options *options = text->options;
    *is_header =
        options->header == ANSWER_YES || is_known_header(options->like, row) ||
        (options->header == ANSWER_ANY && (has_corner(text, row) || lacks_index_name(text, row)));
    if (*is_header || options->header == ANSWER_NO || (!fits(text, row) && row->numbers > 0))
        return true;
    const field_counts own = count_fields(text, row);
    if (own.words == 0)
        return decide_without_words(text, row, own, is_header);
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
    if ((unnamed || has_corner(text, row)) && columns->width > 1 && columns->roles[0] == ROLE_USED)
        columns->roles[0] = ROLE_INDEX;
    return true;
}

/* NumPy writes its header as a comment. Gives that line, or NULL. Rows whose names start like
 * comments may come between. */
static const head_record *find_commented_header(const heading *text, const head_record *row,
                                                size_t *first_field)
{
    while (row > text->records && row[-1].own.marked && row[-1].numbers > 0 &&
           text->columns->roles[0] == ROLE_TEXT && fits(text, row - 1))
        row--;
    if (row == text->records || !row[-1].own.marked || row[-1].numbers > 0 ||
        text->options->header == ANSWER_NO)
        return NULL;
    const record *comment = &row[-1].own;
    *first_field = text->columns->separator == ' ' &&
                   comment_mark(comment->fields[0]) == comment->fields[0].length;
    return comment->filled - *first_field == text->columns->width ? row - 1 : NULL;
}

/* Word vectors may start with the counts of their rows and of their numbers. Unless a word and two
 * numbers or more follow, that line may be a row, so the first count must fit the head too. */
static bool take_count_line(heading *text, lines *source)
{
    const head_record *row = text->records;
    size_t rows, numbers;
    if (text->end - row < 2 || row->own.count != 2 || !is_blank(text->columns->separator) ||
        text->options->header == ANSWER_YES || !read_count(field_of(row, 0), &rows) ||
        !read_count(field_of(row, 1), &numbers))
        return false;
    const size_t width = row[1].own.filled, seen = (size_t)(text->end - row - 1);
    const bool has_word = kind_of(row + 1, 0) >= FIELD_MISSING;
    const bool count_fits = rows == seen || (rows > seen && input_fill(source->in));
    if ((width != numbers && width != numbers + 1) || row[1].numbers < numbers ||
        (width > 2 ? !has_word && !count_fits : !has_word || !count_fits))
        return false;
    note("%s: line %zu is taken for the counts of the rows and the columns", text->file, row->line);
    text->columns->promised_rows = rows;
    text->columns->starts_with_name = width > numbers;
    source->number = text->records++->last_line;
    return true;
}

static bool find_header(const heading *text, lines *source)
{
    const read_options *options = text->options;
    const head_record *row = text->records->own.marked ? after(text, text->records) : text->records;
    for (; !options->skips && !is_known_header(options->like, row) && is_title(text, row);
         row = after(text, row)) {
        note("%s: line %zu is taken for a title, and passed over", text->file, row->line);
        source->number = row->last_line;
    }
    bool is_header;
    size_t first_field = 0;
    if (!decide_on_header(text, row, &is_header))
        return false;
    const head_record *header = is_header ? row : find_commented_header(text, row, &first_field);
    const head_record *below = header ? after(text, header) : text->end;
    if (header)
        source->number = header->last_line;
    if (below < text->end && after(text, below) < text->end &&
        is_row_of_units(text->columns, below)) {
        note("%s: line %zu is taken for a row of units, and passed over", text->file, below->line);
        source->number = below->last_line;
    }
    for (row = text->records; row < text->end && row->line <= source->number; row++)
        if (row->own.marked && row != header)
            listing_add_number(&source->comments, row->line);
    if (header && header->numbers > 0)
        find_roles(text, header + 1);
    return !header || keep_names(text, header, first_field);
}

bool read_heading(const head *first, const reading *file, lines *source)
{
    layout *columns = file->columns;
    heading text = {
        first->records, first->records + first->count, file->options, file->in.name, columns, 0};
    const bool is_counted = take_count_line(&text, source);
    const size_t width = find_width(&text);
    if (width == 0)
        return FAIL("%s: there are no rows of numbers%s", text.file,
                    first->count > 1 && file->options->is_data
                        ? " near its start (--separator and --skip say how to read it, and "
                          "--metric gower takes words as categories)"
                    : first->count > 1 ? " near its start"
                                       : "");
    if (text.full > MOST_COLUMNS)
        return FAIL("%s: there are more than %zu columns, which is the limit", text.file,
                    MOST_COLUMNS);
    if (!layout_init(columns, width))
        return false;
    find_roles(&text, text.records);
    if (columns->starts_with_name)
        columns->roles[0] = ROLE_TEXT;
    return is_counted || find_header(&text, source);
}
