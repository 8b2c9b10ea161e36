/* Reads one triangle of a distance matrix, whose other entries are blank, missing values or left
 * out. It shows in the head, where each row has one number more, or one less, than the row before.
 */
#include "cli/read/batch/cells.h"
#include "cli/read/batch/readers.h"
#include "cli/read/input/number.h"
#include "cli/read/matrix/square.h"
#include "cli/read/text/head.h"

enum { MOST_TITLES = 8 };

/* Where a record's numbers lie. */
typedef struct {
    size_t first, count;
    bool is_sound; /* they come in one run, with nothing but missing values around it */
} run;

typedef struct {
    square matrix;
    bool labelled;
    const head_record *header; /* or NULL */
    size_t first_line;         /* those before it are titles and comments */
    size_t first_length;       /* of the first row in the file */
} triangle;

static run run_of(const record *whole, bool labelled)
{
    run own = {labelled, 0, true};
    for (size_t c = labelled; c < whole->count; c++) {
        const field_kind kind = classify(whole->fields[c], 0, &(double){0});
        if (kind == FIELD_MISSING)
            continue;
        own.first = own.count++ ? own.first : c;
        own.is_sound = own.is_sound && kind <= FIELD_INFINITE && c + 1 == own.first + own.count;
    }
    return own;
}

static span diagonal_of(const triangle *own, const record *whole, run numbers)
{
    return whole
        ->fields[numbers.first + (own->matrix.form == LOWER_TRIANGLE ? numbers.count - 1 : 0)];
}

/* The numbers at the triangle's edge are its diagonal if they are all 0, or all 1, but for
 * rounding. A row with a label and no number shows that there is none. */
static bool fits(triangle *own, const head_record *row, const head_record *end, size_t least_rows)
{
    size_t rows = 0, zeros = 0, ones = 0, last = 0;
    for (; row < end; row++) {
        if (row->own.marked && !(own->labelled && row->numbers > 0))
            continue;
        const run numbers = run_of(&row->own, own->labelled);
        if (rows == 0)
            own->first_length = numbers.count;
        if (rows == 1)
            own->matrix.form = numbers.count > last ? LOWER_TRIANGLE : UPPER_TRIANGLE;
        const bool is_lower = rows > 0 ? own->matrix.form == LOWER_TRIANGLE : numbers.count <= 1;
        if (!numbers.is_sound || (rows > 0 && numbers.count != (is_lower ? last + 1 : last - 1)) ||
            (rows > 0 && is_lower && (numbers.first != own->labelled || own->first_length > 1)))
            return false;
        double edge = 0.5;
        own->matrix.form = is_lower ? LOWER_TRIANGLE : UPPER_TRIANGLE;
        if (numbers.count > 0)
            classify(diagonal_of(own, &row->own, numbers), 0, &edge);
        zeros += edge > -1e-6 && edge < 1e-6;
        ones += edge > 1 - 1e-6 && edge < 1 + 1e-6;
        last = numbers.count;
        rows++;
    }
    own->matrix.has_diagonal = zeros == rows || (ones == rows && rows > 2);
    return rows >= least_rows && own->first_length + last + own->labelled > 2;
}

/* Tries it with and without a header, and with and without labels, which may be numbers. */
static bool recognise_from(triangle *own, const head_record *row, const head_record *end,
                           const read_options *options)
{
    for (int has_header = 0; row < end && has_header <= 1; has_header++)
        for (int labelled = 0;
             labelled <= 1 && options->header != (has_header ? ANSWER_NO : ANSWER_YES);
             labelled++) {
            const bool has_corner =
                has_header && row->own.count > 1 && row->own.fields[0].length == 0;
            if (end - row < 2 + has_header || (has_header && row->words == 0 && !has_corner &&
                                               *row->own.text.text != '"' && !options->header))
                continue;
            const bool has_words = classify(row[1].own.fields[0], 0, &(double){0}) > FIELD_MISSING;
            if (labelled ? !has_words && !has_header : has_corner)
                continue;
            *own =
                (triangle){{.type = EXEMPLAR_FP64}, labelled, has_header ? row : NULL, row->line};
            if (fits(own, row + has_header, end, options->has_distances ? 2 : 4))
                return true;
        }
    return false;
}

static bool recognise(triangle *own, const head *first, const read_options *options)
{
    const head_record *end = first->records + first->count;
    for (const head_record *row = first->records; row < end; row++) {
        if (row->own.marked && row->numbers == 0)
            continue;
        if (recognise_from(own, row, end, options))
            return true;
        if (row->words <= row->numbers || row >= first->records + MOST_TITLES)
            break;
    }
    return false;
}

static bool take_row(triangle *own, reading *file, const record *whole, size_t row, size_t line)
{
    square *matrix = &own->matrix;
    const run numbers = run_of(whole, own->labelled);
    const bool is_lower = matrix->form == LOWER_TRIANGLE;
    const size_t length = is_lower ? own->first_length + row : own->first_length - row;
    if (!numbers.is_sound || numbers.count != length ||
        (is_lower && numbers.first != own->labelled))
        return FAIL("%s, line %zu: the rows above form a triangle, in which this row would have "
                    "%zu number%s and nothing else",
                    file->in.name, line, length > MOST_COLUMNS ? 0 : length, plural(length));
    bool done = !own->labelled || square_add_label(matrix, whole->fields[0]);
    for (size_t c = numbers.first; done && c < numbers.first + numbers.count; c++) {
        double number;
        done = read_field(file, whole->fields[c], line, c, &number) &&
               array_append(&matrix->numbers, &number, sizeof number);
    }
    return done;
}

/* Without the diagonal one row has no number, and may be left out. The header then has its name.
 * Where the rows have no labels, the header's serve. */
static bool complete_labels(triangle *own, size_t rows)
{
    square *matrix = &own->matrix;
    const record *header = own->header ? &own->header->own : &(record){{"", 0}};
    if (!own->labelled) {
        bool done = true;
        for (size_t c = 0; done && header->filled == matrix->size && c < matrix->size; c++)
            done = square_add_label(matrix, header->fields[c]);
        return done;
    }
    if (rows == matrix->size)
        return true;
    const bool is_lower = matrix->form == LOWER_TRIANGLE;
    if (!square_add_label(matrix, field_at(header, is_lower ? field_at(header, 0).length == 0
                                                            : header->filled - 1)))
        return false;
    char **labels = matrix->labels.data, *missing = labels[rows];
    if (is_lower) {
        memmove((void *)(labels + 1), (void *)labels, rows * sizeof *labels);
        labels[0] = missing;
    }
    return true;
}

static bool read_rows(triangle *own, reading *file, lines *text, splitter *splitting)
{
    square *matrix = &own->matrix;
    size_t rows = 0;
    for (span line; lines_next(text, &line);) {
        record whole;
        if (split_line(splitting, line, &whole) != RECORD_WHOLE)
            return FAIL("%s, line %zu: a quote is left open", file->in.name, text->number);
        if (whole.filled == 0 || (own->header && text->number == own->header->line))
            continue;
        const run numbers = whole.marked ? run_of(&whole, true) : (run){0};
        if (whole.marked && !(own->labelled && numbers.is_sound && numbers.count > 0))
            listing_add_number(&text->comments, text->number);
        else if (text->number < own->first_line)
            note("%s: line %zu is taken for a title, and passed over", file->in.name, text->number);
        else if (!take_row(own, file, &whole, rows++, text->number))
            return false;
    }
    if (!lines_ended_well(text))
        return false;
    const bool is_lower = matrix->form == LOWER_TRIANGLE;
    const size_t longest = is_lower ? own->first_length + rows - 1 : own->first_length;
    matrix->size = longest + !matrix->has_diagonal;
    if (rows < longest)
        return FAIL("%s: this triangle ends after %zu of its %zu rows", file->in.name, rows,
                    longest);
    note("%s: this is taken for the %s triangle of %zu rows, %s the diagonal, and is mirrored",
         file->in.name, is_lower ? "lower" : "upper", matrix->size,
         matrix->has_diagonal ? "with" : "without");
    if (own->header && own->header->own.filled + 1 < matrix->size)
        note("%s: line %zu is taken for a title, and passed over", file->in.name,
             own->header->line);
    return complete_labels(own, rows);
}

bool read_if_triangle(reading *file, lines *text, bool *found)
{
    const read_options *options = file->options;
    if (!options->is_data || (!options->has_distances && options->drop_incomplete))
        return true;
    triangle own = {.labelled = false};
    head first = {0};
    bool done = true;
    for (const char *separator = ALL_SEPARATORS; done && !*found && *separator; separator++) {
        head_free(&first);
        if (options->separator ? *separator != options->separator : *separator == options->mark)
            continue;
        done = head_split(&first, text, *separator, options->comments);
        *found = done && recognise(&own, &first, options);
    }
    if (*found && !options->has_distances)
        done =
            FAIL("%s: this looks like one triangle of a distance matrix (add --metric precomputed)",
                 file->in.name);
    if (*found && done) {
        splitter splitting;
        splitter_init(&splitting, first.separator, options->comments);
        file->columns->separator = first.separator;
        done = read_rows(&own, file, text, &splitting) && square_hand_over(&own.matrix, file);
        splitter_free(&splitting);
        square_free(&own.matrix);
    }
    head_free(&first);
    return done;
}
