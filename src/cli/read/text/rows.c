/* Turns the lines of a text into batches of rows. Each line becomes a row, an error or an entry in
 * a note, so that none is lost in silence. */
#include "cli/read/text/rows.h"

#include "cli/base/names.h"
#include "cli/read/input/date.h"
#include "cli/read/input/number.h"

#include <math.h>
#include <stdlib.h>

#define NAME_JOINT ", "

/* What the fields of a column have been. A used column counts only those that are no plain number.
 */
typedef struct {
    size_t numbers, words, percentages, missing;
} column_counts;

typedef struct {
    reading *file;
    lines *source;
    size_t line; /* of the record */
    size_t input_rows;
    bool has_total;
    column_counts *counts;
    listing marked_rows, empty_rows, blanks, trailing;
    size_t pending_blanks; /* those since the last row, which at the end are not worth a note */

    size_t count, capacity; /* of this batch */
    double *numbers;
    row_origin *origins; /* until it is handed over, their spans have only lengths */
    array text;
} row_builder;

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

bool read_field(const reading *file, span field, size_t line, size_t column, double *number)
{
    const layout *columns = file->columns;
    if (!columns->mark &&
        (memchr(field.text, '.', field.length) || memchr(field.text, ',', field.length)) &&
        !learn_mark(file, field, line, column))
        return false;
    const field_kind kind = classify(field, (char)(columns->mark ? columns->mark : '.'), number);
    if (kind == FIELD_MISSING)
        *number = NAN;
    if (kind <= FIELD_FRACTION || kind == FIELD_MISSING ||
        (kind == FIELD_INFINITE && file->options->has_distances && *number > 0))
        return true;
    const char *advice = "correct it, or leave the column out with --ignore";
    if (kind == FIELD_WITH_UNIT && evidence_of(field) != SAYS_NOTHING)
        advice = "its decimal mark is not that of the other numbers; --decimal names the right one";
    else if (kind == FIELD_WITH_UNIT)
        advice = "remove its unit, or leave the column out with --ignore";
    else if (line == 1)
        advice = "correct it; --header, --skip and --ignore say what is not data";
    return refuse(file, field, line, column,
                  kind == FIELD_INFINITE ? "is not a finite number" : "is not a number", advice);
}

/* For a category or a date, which may be missing. */
static bool read_word(const row_builder *rows, span field, size_t column, double *number)
{
    const reading *file = rows->file;
    const column_kind kind = file->columns->kinds[column];
    size_t code = 0;
    *number = NAN;
    if (classify(field, 0, &(double){0}) == FIELD_MISSING)
        return true;
    if (kind != KIND_CATEGORY)
        return read_date(field, kind == KIND_DAY_FIRST_DATE, number) ||
               refuse(file, field, rows->line, column, "is not a date like the others",
                      "correct it, or leave the column out with --ignore");
    const bool done = vocabulary_number(file->options->categories, field, &code);
    *number = (double)code;
    return done;
}

static bool take_number(const row_builder *rows, span field, size_t column, double *number,
                        bool *complete)
{
    const reading *file = rows->file;
    const read_options *options = file->options;
    const bool is_number = file->columns->kinds[column] == KIND_NUMBER,
               is_cost = file->columns->roles[column] == ROLE_COST;
    if ((is_number || is_cost) && read_number(field, file->columns->mark, number) &&
        isfinite(*number) && !is_percentage(field))
        return true;
    if (is_number || is_cost ? !read_field(file, field, rows->line, column, number)
                             : !read_word(rows, field, column, number))
        return false;
    rows->counts[column].percentages += is_number && is_percentage(field);
    if (!isnan(*number))
        return true;
    rows->counts[column].missing++;
    *complete = *complete && !options->drop_incomplete;
    return options->drop_incomplete || (options->categories && !is_cost) ||
           refuse(file, field, rows->line, column, "is not a number",
                  options->is_data && !options->has_distances && !is_cost
                      ? "--drop-incomplete skips such rows, and --metric gower skips the missing "
                        "values"
                      : "--drop-incomplete skips such rows");
}

static bool take_text(row_builder *rows, span field, size_t column, size_t name_start)
{
    const field_kind kind = classify(field, 0, &(double){0});
    rows->counts[column].numbers += kind <= FIELD_FRACTION;
    rows->counts[column].words += kind > FIELD_MISSING;
    if (rows->file->columns->roles[column] != ROLE_TEXT || field.length == 0)
        return true;
    if (span_is(field, "total") && !rows->has_total && !rows->file->columns->starts_with_name) {
        rows->has_total = true;
        note("%s, line %zu: this may be a total, but is taken for a row like any other",
             rows->file->in.name, rows->line);
    }
    return array_extend(&rows->text, NAME_JOINT,
                        rows->text.count > name_start ? strlen(NAME_JOINT) : 0, 1) &&
           array_extend(&rows->text, field.text, field.length, 1);
}

/* A name may start like a comment, as #ff0000 and "% growth" do. Such a line is a row if it has a
 * row's shape. A comment that a spreadsheet has padded with separators does not. */
static bool is_comment(const reading *file, const record *whole)
{
    const layout *columns = file->columns;
    if (file->options->comments == ANSWER_YES || columns->format != FORMAT_TEXT ||
        (columns->roles[0] == ROLE_USED && columns->kinds[0] != KIND_CATEGORY) ||
        columns->roles[0] == ROLE_INDEX || whole->filled > columns->width)
        return true;
    const size_t mark = comment_mark(whole->text);
    const bool is_spaced = whole->text.length == mark || is_blank(whole->text.text[mark]);
    bool has_value = !is_spaced;
    for (size_t c = 0; c < columns->width; c++) {
        const span field = field_at(whole, c);
        if (c >= whole->count && columns->roles[c] != ROLE_EMPTY)
            return true;
        if (columns->roles[c] == ROLE_USED && columns->kinds[c] == KIND_NUMBER &&
            classify(field, 0, &(double){0}) > FIELD_MISSING)
            return true;
        has_value = has_value || (columns->roles[c] == ROLE_USED && field.length > 0);
    }
    return !has_value;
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

static bool hand_over(row_builder *rows)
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

static bool take_row(row_builder *rows, const record *whole)
{
    const layout *columns = rows->file->columns;
    const read_options *options = rows->file->options;
    if (!check_width(rows, whole))
        return false;
    const size_t start = rows->text.count;
    double *number = rows->numbers + rows->count * columns->used;
    bool complete = true;
    row_origin *origin = &rows->origins[rows->count];
    *origin = (row_origin){rows->input_rows++};
    for (size_t c = 0; c < columns->width && c < whole->count; c++) {
        const column_role role = columns->roles[c];
        const span field = whole->fields[c];
        if (role == ROLE_USED   ? !take_number(rows, field, c, number++, &complete)
            : role == ROLE_COST ? !take_number(rows, field, c, &origin->cost, &complete)
            : role == ROLE_GROUP
                ? !vocabulary_number(options->groups, field, &origin->group)
                : (role == ROLE_TEXT || role == ROLE_EMPTY) && !take_text(rows, field, c, start))
            return false;
    }
    const size_t retained =
        options->keep_records || options->shows_records ? whole->text.length : 0;
    origin->name.length = rows->text.count - start;
    origin->record.length = retained;
    if (!complete) {
        rows->text.count = start;
        return true;
    }
    return array_extend(&rows->text, whole->text.text, retained, 1) &&
           (++rows->count < rows->capacity || hand_over(rows));
}

/* pandas writes a row of NaN as separators alone, or in one column as two quotes. */
static bool take_record(row_builder *rows, const record *whole)
{
    if (whole->filled == 0 && whole->count <= 1 && span_after(whole->text, 0).length == 0) {
        rows->pending_blanks += rows->input_rows > 0;
        return true;
    }
    for (; rows->pending_blanks > 0; rows->pending_blanks--)
        listing_add_number(&rows->blanks, rows->line - rows->pending_blanks);
    if (whole->filled == 0) {
        listing_add_number(&rows->empty_rows, rows->line);
        rows->input_rows += rows->file->options->drop_incomplete;
        return true;
    }
    if (whole->marked && is_comment(rows->file, whole)) {
        listing_add_number(&rows->source->comments, rows->line);
        return true;
    }
    if (whole->marked)
        listing_add_number(&rows->marked_rows, rows->line);
    return take_row(rows, whole);
}

static void note_lines(const row_builder *rows)
{
    const reading *file = rows->file;
    const char *name = file->in.name;
    const bool is_data = file->options->is_data;
    listing_note(&rows->marked_rows, name,
                 is_data ? "what starts like a comment but has a row's shape is taken for a row "
                           "(--comments yes passes over it)"
                         : "what starts like a comment but has a row's shape is taken for a row",
                 "line");
    listing_note(&rows->empty_rows, name,
                 file->options->drop_incomplete ? "a row of empty fields counts as incomplete"
                 : is_data ? "a row of empty fields is passed over, and gets no number "
                             "(--drop-incomplete counts it)"
                           : "a row of empty fields is passed over",
                 "line");
    listing_note(&rows->blanks, name, "what is blank is passed over, and gets no number", "line");
    listing_note(&rows->trailing, name, "what follows the rows is passed over", "line");
    const size_t promised = file->columns->promised_rows;
    if (promised > 0 && promised != rows->input_rows)
        note("%s: its start promises %zu rows, but it has %zu", name, promised, rows->input_rows);
}

/* Refuses a column that was left out but has turned out to hold numbers. */
static bool check_columns(const row_builder *rows)
{
    const layout *columns = rows->file->columns;
    const read_options *options = rows->file->options;
    const bool were_guessed = columns->format == FORMAT_TEXT && !options->columns && !options->like;
    const size_t filled_rows =
        rows->input_rows - (options->drop_incomplete ? rows->empty_rows.count : 0);
    listing shares = {0}, mixed = {0};
    for (size_t c = columns->starts_with_name; c < columns->width; c++) {
        const column_counts *own = &rows->counts[c];
        if (were_guessed && own->numbers > own->words && columns->kinds[c] == KIND_NUMBER)
            return FAIL("%s: column %s holds mostly numbers, though its first rows do not (use it "
                        "with --columns, or leave it out with --ignore)",
                        rows->file->in.name, label_of(columns, c).text);
        if (own->percentages > 0)
            listing_add(own->percentages + own->missing < filled_rows ? &mixed : &shares,
                        label_of(columns, c).text);
    }
    listing_note(&shares, rows->file->in.name, "percentages are read as shares, so 20% is 0.2",
                 "column");
    listing_note(&mixed, rows->file->in.name,
                 "percentages stand among plain numbers, where 20% is 0.2 but 20 is 20 (write them "
                 "alike, or use --ignore)",
                 "column");
    return true;
}

static bool read_lines(row_builder *rows, line_splitter *split, void *context)
{
    lines *text = rows->source;
    const input *in = text->in;
    split_state state = RECORD_WHOLE;
    for (span line; lines_next(text, &line);) {
        record whole;
        if (state != RECORD_OPEN)
            rows->line = text->number;
        state = split(context, line, &whole);
        if (state == RECORD_TOO_LONG)
            return FAIL(
                "%s, line %zu: a field is longer than 1 MiB, which is the limit (is a quote "
                "left open?)",
                in->name, rows->line);
        if (state == RECORD_FAILED || (state == RECORD_WHOLE && !take_record(rows, &whole)))
            return false;
        if (state == RECORD_PAST_ROWS)
            listing_add_number(&rows->trailing, rows->line);
    }
    if (text->failed || (in->failed && !in->stopped))
        return false;
    if (state == RECORD_OPEN && !in->stopped)
        return FAIL("%s, line %zu: a quote is still open at the end of the file", in->name,
                    rows->line);
    note_lines(rows);
    return hand_over(rows) && !in->stopped && check_columns(rows);
}

bool rows_read(reading *file, lines *text, line_splitter *split, void *context)
{
    const layout *columns = file->columns;
    const size_t capacity = batch_rows(columns->width);
    row_builder rows = {file,
                        text,
                        .counts = allocate_zeros(columns->width, sizeof(column_counts)),
                        .capacity = capacity,
                        .numbers = allocate_zeros(capacity * columns->used, sizeof(double)),
                        .origins = allocate_zeros(capacity, sizeof(row_origin))};
    const bool done = rows.counts && rows.numbers && rows.origins &&
                      array_reserve(&rows.text, 1, 1) && read_lines(&rows, split, context);
    free(rows.counts);
    free(rows.numbers);
    free(rows.origins);
    free(rows.text.data);
    return done;
}
