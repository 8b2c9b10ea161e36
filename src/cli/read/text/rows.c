/* Turns the lines of a text into batches of rows. Each line becomes a row, an error or an entry in
 * a note, so that none is lost in silence. */
#include "cli/read/text/rows.h"

#include "cli/read/batch/cells.h"
#include "cli/read/text/rewrite.h"

#include <math.h>
#include <stdlib.h>

/* What the cells of a field have been. A used one counts only those that are no plain number. */
typedef struct {
    size_t numbers, words, percentages, missing;
} column_counts;

typedef struct {
    reading *file;
    lines *source;
    size_t line; /* of the record */
    size_t input_rows;
    bool has_total, rewrites;
    column_counts *counts;
    listing marked_rows, empty_rows, blanks, trailing;
    size_t pending_blanks; /* those since the last row, which at the end are not worth a note */

    size_t count, capacity; /* of this batch */
    char *numbers;
    row_origin *origins; /* until it is handed over, their spans have only lengths */
    array text;
} row_builder;

static void count_cell(row_builder *rows, size_t f, span cell)
{
    const layout *columns = rows->file->columns;
    const size_t column = columns->fields[f].first;
    const column_role role = columns->roles[column];
    const field_kind kind = classify(cell, 0, &(double){0});
    column_counts *own = &rows->counts[f];
    if (role == ROLE_TEXT || role == ROLE_EMPTY) {
        own->numbers += kind <= FIELD_FRACTION;
        own->words += kind > FIELD_MISSING;
    } else {
        own->percentages += is_percentage(cell);
        own->missing += kind == FIELD_MISSING;
    }
    if (role == ROLE_TEXT && span_is(cell, "total") && !rows->has_total &&
        !columns->starts_with_name) {
        rows->has_total = true;
        note("%s, line %zu: this may be a total, but is taken for a row like any other",
             rows->file->in.name, rows->line);
    }
}

static bool take_cell(row_builder *rows, row_draft *row, size_t f, span cell)
{
    const layout *columns = rows->file->columns;
    const layout_field *field = &columns->fields[f];
    const column_role role = columns->roles[field->first];
    const bool is_number = role == ROLE_USED && columns->kinds[field->first] == KIND_NUMBER;
    double x;
    if (field->form != FORM_PLAIN)
        return count_in_run(columns, (column_run){field->first, field->width}, ROLE_USED) == 0 ||
               take_vector_cell(row, field, cell);
    if (is_number && columns->type == EXEMPLAR_FP64 && !rows->file->options->missing &&
        read_number(cell, columns->mark, &x) && isfinite(x) && !is_percentage(cell)) {
        memcpy(row->next, &x, sizeof x);
        row->next += sizeof x;
        return true;
    }
    if (is_number || role == ROLE_TEXT || role == ROLE_EMPTY)
        count_cell(rows, f, cell);
    return take_text_cell(row, field->first, cell);
}

/* Some writers leave out the empty fields at a row's end, but no other may be missing. */
static bool is_cut_off(const layout *columns, const layout_field *field, const record *whole)
{
    return field->source >= whole->count && field->source < columns->own_fields &&
           columns->roles[field->first] != ROLE_EMPTY;
}

/* A name may start like a comment, as #ff0000 and "% growth" do. Such a line is a row if it has a
 * row's shape. A comment that a spreadsheet has padded with separators does not. */
static bool is_comment(const reading *file, const record *whole)
{
    const layout *columns = file->columns;
    if (file->options->comments == ANSWER_YES || columns->format != FORMAT_TEXT ||
        (columns->roles[0] == ROLE_USED && columns->kinds[0] != KIND_CATEGORY) ||
        columns->roles[0] == ROLE_INDEX || whole->filled > columns->own_fields)
        return true;
    const size_t mark = comment_mark(whole->text);
    const bool is_spaced = whole->text.length == mark || is_blank(whole->text.text[mark]);
    bool has_value = !is_spaced;
    for (const layout_field *own = columns->fields; own < columns->fields + columns->field_count;
         own++) {
        const span field = field_at(whole, own->source);
        const size_t c = own->first;
        if (is_cut_off(columns, own, whole))
            return true;
        if (columns->roles[c] == ROLE_USED && columns->kinds[c] == KIND_NUMBER &&
            own->form == FORM_PLAIN && classify(field, 0, &(double){0}) > FIELD_MISSING)
            return true;
        has_value = has_value || (columns->roles[c] == ROLE_USED && field.length > 0);
    }
    return !has_value;
}

static bool check_width(const row_builder *rows, const record *whole)
{
    const layout *columns = rows->file->columns;
    bool fits = whole->filled <= columns->own_fields;
    for (size_t f = 0; whole->count < columns->own_fields && f < columns->field_count; f++)
        fits = fits && !is_cut_off(columns, &columns->fields[f], whole);
    return fits || FAIL("%s, line %zu: this row has %zu columns, but the others have %zu (correct "
                        "it; --separator and --skip say how to read the file)",
                        rows->file->in.name, rows->line,
                        whole->filled > columns->own_fields ? whole->filled : whole->count,
                        columns->own_fields);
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
        {rows->numbers, rows->file->columns->type, rows->count, rows->file->columns->used, 0, 0},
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
    row_draft row = {rows->file, rows->line, rows->file->common, &rows->text,
                     rows->numbers + rows->count * columns->used * type_size(columns->type)};
    row.origin.number = rows->input_rows++;
    for (size_t f = 0; f < columns->field_count; f++)
        if (!take_cell(rows, &row, f, cell_of(rows->file, whole, &columns->fields[f])))
            return false;
    if (row.is_incomplete) {
        rows->text.count = start;
        return true;
    }
    if ((options->keep_records || options->shows_records) &&
        !(rows->rewrites ? rewrite_record(rows->file, whole, &rows->text)
                         : array_extend(&rows->text, whole->text.text, whole->text.length, 1)))
        return false;
    row.origin.record.length = rows->text.count - start - row.origin.name.length;
    rows->origins[rows->count] = row.origin;
    return ++rows->count < rows->capacity || hand_over(rows);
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
    /* A table that was copied from Markdown may still have its fence. */
    if ((whole->marked && is_comment(rows->file, whole)) ||
        (whole->count == 1 && span_starts(whole->text, "```"))) {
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

/* Refuses a column of a pipe that was left out by its head, but has turned out to hold numbers. */
static bool check_columns(const row_builder *rows)
{
    const layout *columns = rows->file->columns;
    const read_options *options = rows->file->options;
    const bool were_guessed = columns->format == FORMAT_TEXT && !options->columns &&
                              !options->like && !rows->file->in.can_reopen;
    const size_t filled_rows =
        rows->input_rows - (options->drop_incomplete ? rows->empty_rows.count : 0);
    listing shares = {0}, mixed = {0};
    for (size_t f = columns->starts_with_name; f < columns->field_count; f++) {
        const column_counts *own = &rows->counts[f];
        const size_t c = columns->fields[f].first;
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
                        .rewrites = needs_rewriting(file),
                        .counts = allocate_zeros(columns->field_count, sizeof(column_counts)),
                        .capacity = capacity,
                        .numbers = allocate_zeros(capacity * columns->used, sizeof(double)),
                        .origins = allocate_zeros(capacity, sizeof(row_origin))};
    const bool done = rows.counts && rows.numbers && rows.origins &&
                      (!rows.rewrites || !columns->header || rewrite_header(file)) &&
                      array_reserve(&rows.text, 1, 1) && read_lines(&rows, split, context);
    free(rows.counts);
    free(rows.numbers);
    free(rows.origins);
    free(rows.text.data);
    return done;
}
