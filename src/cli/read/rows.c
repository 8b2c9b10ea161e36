/* Turns a text's records into batches of rows. */
#include "cli/read/rows.h"

#include "cli/message.h"
#include "cli/names.h"
#include "cli/read/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NAME_JOINT ", "

bool rows_init(row_builder *rows, reading *file)
{
    const layout *columns = file->columns;
    const size_t capacity = batch_rows(columns->width);
    *rows = (row_builder){file, .tallies = allocate_zeros(columns->width, sizeof(column_tally)),
                          .capacity = capacity,
                          .numbers = allocate_zeros(capacity * columns->used, sizeof(double)),
                          .origins = allocate_zeros(capacity, sizeof(row_origin))};
    return rows->tallies && rows->numbers && rows->origins && array_reserve(&rows->text, 1, 1);
}

void rows_free(row_builder *rows)
{
    free(rows->tallies);
    free(rows->numbers);
    free(rows->origins);
    free(rows->text.data);
}

static bool refuse(const reading *file, span field, size_t line, size_t column, const char *verdict,
                   const char *advice)
{
    char *text = name_as_utf8(field.text, field.length);
    if (text)
        complain("%s, line %zu, column %s: \"%s\" %s (%s)", file->in.name, line,
                 label_of(file->columns, column).text, quote(text, strlen(text)).text, verdict,
                 advice);
    free(text);
    return false;
}

/* Sets the layout's decimal mark if the field shows it, and refuses a field that leaves it open. */
static bool learn_mark(const reading *file, span field, size_t line, size_t column)
{
    layout *columns = file->columns;
    const mark_evidence evidence = evidence_of(field);
    /* Where semicolons separate, a point often sets thousands apart. */
    if (evidence == SAYS_EITHER &&
        (columns->separator == ';' || memchr(field.text, ',', field.length)))
        return refuse(file, field, line, column, "may have decimals or thousands",
                      "name the decimal mark with --decimal point or --decimal comma");
    if (evidence != SAYS_NOTHING)
        columns->mark = evidence == SAYS_COMMA ? ',' : '.';
    return true;
}

static bool refuse_field(const row_builder *rows, span field, size_t column, field_kind kind)
{
    const char *advice = "correct it, or leave the column out with --ignore";
    if (kind == FIELD_MISSING)
        advice = "--drop-incomplete skips such rows";
    else if (kind == FIELD_DRESSED && evidence_of(field) != SAYS_NOTHING)
        advice = "its decimal mark is not that of the other numbers; --decimal names the right one";
    else if (kind == FIELD_DRESSED)
        advice = "remove its unit, or leave the column out with --ignore";
    else if (rows->input_rows == 0)
        advice = "correct it; --header, --skip and --ignore say what is not data";
    return refuse(rows->file, field, rows->line, column,
                  kind == FIELD_INFINITE ? "is not a finite number" : "is not a number", advice);
}

static bool take_number(const row_builder *rows, span field, size_t column, double *number,
                        bool *complete)
{
    const layout *columns = rows->file->columns;
    if (read_short_number(field, columns->mark, number))
        return true;
    if (!columns->mark &&
        (memchr(field.text, '.', field.length) || memchr(field.text, ',', field.length)) &&
        !learn_mark(rows->file, field, rows->line, column))
        return false;
    const char mark = (char)(columns->mark ? columns->mark : '.');
    if (read_number(field, mark, number) && isfinite(*number))
        return true;
    const field_kind kind = classify(field, mark, number);
    *complete = false;
    return (kind == FIELD_MISSING && rows->file->options->drop_incomplete) ||
           refuse_field(rows, field, column, kind);
}

static bool take_text(row_builder *rows, span field, size_t column, size_t name_start)
{
    const field_kind kind = classify(field, 0, &(double){0});
    rows->tallies[column].numbers += kind <= FIELD_FRACTION;
    rows->tallies[column].words += kind > FIELD_MISSING;
    if (rows->file->columns->roles[column] != ROLE_TEXT || field.length == 0)
        return true;
    if (field.length == strlen("total") && strncasecmp(field.text, "total", field.length) == 0 &&
        !rows->has_total) {
        rows->has_total = true;
        note("%s, line %zu: this may be a total, but is taken for a row like any other",
             rows->file->in.name, rows->line);
    }
    return array_extend(&rows->text, NAME_JOINT,
                        rows->text.count > name_start ? strlen(NAME_JOINT) : 0, 1) &&
           array_extend(&rows->text, field.text, field.length, 1);
}

/* A name may start like a comment, as #ff0000 does. */
static bool is_comment(const layout *columns, const record *whole)
{
    const size_t mark = comment_mark(whole->text);
    if (columns->roles[0] == ROLE_USED || columns->roles[0] == ROLE_INDEX ||
        whole->count < columns->width || whole->filled > columns->width ||
        whole->text.length == mark || whole->text.text[mark] == ' ')
        return true;
    for (size_t c = 0; c < columns->width; c++)
        if (columns->roles[c] == ROLE_USED &&
            classify(whole->fields[c], 0, &(double){0}) > FIELD_MISSING)
            return true;
    return false;
}

static bool check_width(const row_builder *rows, const record *whole)
{
    const layout *columns = rows->file->columns;
    bool fits = whole->filled <= columns->width;
    /* Some writers leave out the empty fields at a row's end. */
    for (size_t c = whole->count; c < columns->width; c++)
        fits = fits && columns->roles[c] == ROLE_EMPTY;
    return fits ||
           FAIL("%s, line %zu: this row has %zu columns, but the others have %zu (correct "
                "it; --separator and --skip say how to read the file)",
                rows->file->in.name, rows->line,
                whole->filled > columns->width ? whole->filled : whole->count, columns->width);
}

bool rows_take(row_builder *rows, const record *whole)
{
    const layout *columns = rows->file->columns;
    if (whole->filled == 0 || (whole->marked && is_comment(columns, whole)))
        return true;
    if (!check_width(rows, whole))
        return false;
    const size_t start = rows->text.count;
    double *number = rows->numbers + rows->count * columns->used;
    bool complete = true;
    for (size_t c = 0; c < columns->width && c < whole->count; c++) {
        const column_role role = columns->roles[c];
        if (role == ROLE_USED ? !take_number(rows, whole->fields[c], c, number++, &complete)
                              : (role == ROLE_TEXT || role == ROLE_EMPTY) &&
                                    !take_text(rows, whole->fields[c], c, start))
            return false;
    }
    const size_t kept = rows->file->options->keep_records ? whole->text.length : 0;
    rows->origins[rows->count] =
        (row_origin){rows->input_rows++, {NULL, rows->text.count - start}, {NULL, kept}};
    if (!complete) {
        rows->text.count = start;
        return true;
    }
    return array_extend(&rows->text, whole->text.text, kept, 1) &&
           (++rows->count < rows->capacity || rows_flush(rows));
}

bool rows_flush(row_builder *rows)
{
    const char *text = rows->text.data;
    for (row_origin *row = rows->origins; row < rows->origins + rows->count; row++) {
        row->name.text = text;
        row->record.text = text + row->name.length;
        text = row->record.text + row->record.length;
    }
    const batch whole = {
        {rows->numbers, EXEMPLAR_FP64, rows->count, rows->file->columns->used, 0, 0},
        rows->origins,
        rows->input_rows};
    rows->count = rows->text.count = 0;
    return rows->file->sink.take(rows->file->sink.context, &whole);
}

bool rows_check_columns(const row_builder *rows)
{
    const layout *columns = rows->file->columns;
    const read_options *options = rows->file->options;
    for (size_t c = 0; !options->columns && !options->like && c < columns->width; c++)
        if (rows->tallies[c].numbers > rows->tallies[c].words)
            return FAIL("%s: column %s holds mostly numbers, though its first rows do not (use it "
                        "with --columns, or leave it out with --ignore)",
                        rows->file->in.name, label_of(columns, c).text);
    return true;
}
