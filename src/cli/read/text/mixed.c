/* Tells the kind of each column from the first rows. A column of numbers with a few stray words
 * stays one of numbers, so that those get an error. */
#include "cli/read/text/mixed.h"

#include "cli/base/names.h"
#include "cli/read/input/date.h"
#include "cli/read/input/number.h"

bool has_only_words(const head *first)
{
    for (size_t i = 0; i < first->count; i++)
        if (!first->records[i].own.marked && first->records[i].numbers > 0)
            return false;
    return first->count > 0;
}

/* A header's names do not come again in their columns. */
static bool is_header(const head *first, const head_record *row, const read_options *options)
{
    if (options->header != ANSWER_ANY)
        return options->header == ANSWER_YES;
    if (options->like)
        return options->like->names != NULL;
    for (const head_record *other = row + 1; other < first->records + first->count; other++)
        for (size_t c = 0; c < row->own.count; c++)
            if (row->own.fields[c].length > 0 &&
                span_equals(row->own.fields[c], field_at(&other->own, c)))
                return false;
    return true;
}

bool read_heading_of_words(const head *first, const reading *file, lines *source)
{
    layout *columns = file->columns;
    const head_record *row = first->records;
    while (row->own.marked && row + 1 < first->records + first->count)
        row++;
    if (row->own.count > MOST_COLUMNS)
        return FAIL("%s: there are more than %zu columns, which is the limit", file->in.name,
                    MOST_COLUMNS);
    if (!layout_init(columns, row->own.count))
        return false;
    if (!is_header(first, row, file->options))
        return true;
    source->number = row->last_line;
    columns->names = allocate_zeros(columns->width, sizeof *columns->names);
    columns->header = copy_text(row->own.text.text, row->own.text.length);
    for (size_t c = 0; columns->names && c < columns->width; c++)
        if (!(columns->names[c] = name_as_utf8(row->own.fields[c].text, row->own.fields[c].length)))
            return false;
    return columns->names && columns->header;
}

typedef struct {
    size_t numbers, words, distinct, month_first, day_first;
} field_counts;

static bool count_fields(const head *first, size_t line, size_t column, field_counts *counts)
{
    vocabulary seen = {0};
    bool done = true;
    for (const head_record *row = first->records; done && row < first->records + first->count;
         row++) {
        const span field = field_at(&row->own, column);
        const field_kind kind = classify(field, 0, &(double){0});
        if (row->line <= line || row->own.marked || kind == FIELD_MISSING)
            continue;
        *(is_numeric(kind) ? &counts->numbers : &counts->words) += 1;
        counts->month_first += read_date(field, false, &(double){0});
        counts->day_first += read_date(field, true, &(double){0});
        done = vocabulary_number(&seen, field, &(size_t){0});
    }
    counts->distinct = seen.words.count;
    vocabulary_free(&seen);
    return done;
}

/* Whether the order of day and month matters for any of the column's dates. */
static bool is_ambiguous(const head *first, size_t line, size_t column)
{
    double one, other;
    for (const head_record *row = first->records; row < first->records + first->count; row++)
        if (row->line > line && read_date(field_at(&row->own, column), false, &one) &&
            read_date(field_at(&row->own, column), true, &other) && one != other)
            return true;
    return false;
}

bool find_kinds(const head *first, size_t line, layout *columns, const char *file)
{
    for (size_t c = 0; c < columns->width; c++) {
        field_counts own = {0};
        if (columns->roles[c] == ROLE_INDEX || (c == 0 && columns->starts_with_name))
            continue;
        if (!count_fields(first, line, c, &own))
            return false;
        const size_t filled = own.numbers + own.words;
        const size_t dates = own.day_first > own.month_first ? own.day_first : own.month_first;
        if (10 * dates > 9 * filled)
            columns->kinds[c] = own.day_first > own.month_first ? KIND_DAY_FIRST_DATE : KIND_DATE;
        else if (10 * own.words > filled && (own.words > 1 || own.numbers < 3))
            columns->kinds[c] = KIND_CATEGORY;
        if (columns->kinds[c] == KIND_DATE && own.day_first == own.month_first &&
            is_ambiguous(first, line, c))
            note("%s: the dates of column %s are read with the month first (write 2024-03-31 to be "
                 "sure)",
                 file, label_of(columns, c).text);
        if (filled > 0)
            columns->roles[c] =
                columns->kinds[c] == KIND_CATEGORY && are_names(filled, own.distinct) ? ROLE_TEXT
                                                                                      : ROLE_USED;
    }
    return true;
}
