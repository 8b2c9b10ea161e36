/* Hands over a square matrix that has been gathered whole or as one triangle. It also reads a
 * condensed one, which is a triangle in one row or column of any other format. */
#include "cli/read/matrix/square.h"

#include "cli/read/batch/readers.h"

#include "cli/base/names.h"
#include "cli/read/columns/settle.h"

#include <math.h>
#include <stdlib.h>

size_t square_row_length(const square *matrix, size_t row)
{
    if (matrix->form == WHOLE_ROWS)
        return matrix->size;
    return (matrix->form == LOWER_TRIANGLE ? row : matrix->size - 1 - row) + matrix->has_diagonal;
}

bool square_add_label(square *matrix, span label)
{
    char *copy = name_as_utf8(label.text, label.length);
    if (copy && array_append(&matrix->labels, (const void *)&copy, sizeof copy))
        return true;
    free(copy);
    return false;
}

void square_free(square *matrix)
{
    for (size_t i = 0; i < matrix->labels.count; i++)
        free(((char **)matrix->labels.data)[i]);
    free(matrix->labels.data);
    free(matrix->numbers.data);
}

/* Returns SIZE_MAX for a diagonal that is not there. */
static size_t place_of(const square *matrix, size_t row, size_t column)
{
    const size_t low = row < column ? row : column, high = row + column - low;
    const size_t diagonal = matrix->has_diagonal;
    if (matrix->form == WHOLE_ROWS)
        return row * matrix->size + column;
    if (low == high && !diagonal)
        return SIZE_MAX;
    if (matrix->form == LOWER_TRIANGLE)
        return high * (high + 2 * diagonal - 1) / 2 + low;
    return low * (2 * (matrix->size + diagonal) - low - 1) / 2 + (high - low - 1 + diagonal);
}

static bool find_layout(const square *matrix, reading *file)
{
    layout *columns = file->columns;
    char *const *labels = matrix->labels.data;
    const bool labelled = matrix->labels.count > 0;
    if (matrix->size >= MOST_COLUMNS)
        return FAIL("%s: there are more than %zu columns, which is the limit", file->in.name,
                    MOST_COLUMNS);
    if (!layout_init(columns, matrix->size + labelled))
        return false;
    if (labelled) {
        columns->roles[0] = ROLE_TEXT;
        columns->names = allocate_zeros(columns->width, sizeof *columns->names);
        for (size_t c = 0; columns->names && c < columns->width; c++)
            if (!(columns->names[c] =
                      c ? copy_text(labels[c - 1], strlen(labels[c - 1])) : copy_text("", 0)))
                return false;
    }
    return (!labelled || columns->names) && settle_columns(file);
}

static void expand_row(const square *matrix, const layout *columns, size_t row, char *to)
{
    const size_t bytes = type_size(matrix->type), skipped = columns->width - matrix->size;
    for (size_t c = 0; c < matrix->size; c++) {
        const size_t at = place_of(matrix, row, c);
        if (columns->roles[skipped + c] != ROLE_USED)
            continue;
        if (at == SIZE_MAX)
            memset(to, 0, bytes);
        else
            memcpy(to, (const char *)matrix->numbers.data + at * bytes, bytes);
        to += bytes;
    }
}

bool square_hand_over(const square *matrix, reading *file)
{
    const layout *columns = file->columns;
    if (!find_layout(matrix, file))
        return false;
    if (columns->roles[0] == ROLE_USED && matrix->labels.count > 0)
        return FAIL("%s: column 0 holds the labels, and cannot be used", file->in.name);
    const size_t step = batch_rows(columns->width), bytes = columns->used * type_size(matrix->type);
    char *numbers = allocate_zeros(step, bytes);
    row_origin *origins = allocate_zeros(step, sizeof *origins);
    bool done = numbers && origins;
    for (size_t row = 0; done && row < matrix->size;) {
        size_t count = 0;
        for (; count < step && row < matrix->size; count++, row++) {
            const char *label = matrix->labels.count ? ((char **)matrix->labels.data)[row] : "";
            origins[count] = (row_origin){row, {label, strlen(label)}, {"", 0}};
            expand_row(matrix, columns, row, numbers + count * bytes);
        }
        const batch rows = {{numbers, matrix->type, count, columns->used, 0, 0}, origins, row};
        done = file->sink.take(file->sink.context, &rows);
    }
    free(numbers);
    free(origins);
    return done;
}

size_t condensed_size(size_t count)
{
    const size_t size = (size_t)ceil(sqrt(2 * (double)count));
    return size * (size - 1) / 2 == count ? size : 0;
}

static bool gather(void *context, const batch *rows)
{
    square *matrix = context;
    const exemplar_matrix *numbers = &rows->numbers;
    matrix->type = numbers->type;
    matrix->size = rows->input_rows;
    return array_extend(&matrix->numbers, numbers->data, numbers->rows * numbers->columns,
                        type_size(numbers->type));
}

bool read_condensed(reading *file, bool (*read_any)(reading *file))
{
    layout *columns = file->columns;
    const row_sink sink = file->sink;
    const read_options *given = file->options;
    const read_options inner = {.separator = given->separator,
                                .mark = given->mark,
                                .header = given->header,
                                .comments = given->comments,
                                .skips = given->skips,
                                .skip = given->skip,
                                .has_distances = true};
    square matrix = {given->format == FORMAT_CONDENSED ? UPPER_TRIANGLE : LOWER_TRIANGLE};
    layout vector = {0};
    file->options = &inner;
    file->columns = &vector;
    file->sink = (row_sink){gather, &matrix};
    bool done = read_any(file);
    const size_t rows = matrix.size;
    matrix.size = condensed_size(matrix.numbers.count);
    file->options = given;
    file->columns = columns;
    file->sink = sink;
    if (done && ((rows > 1 && vector.used > 1) || matrix.size < 2))
        done = FAIL(
            "%s: a condensed matrix is one row or column of n (n - 1) / 2 numbers, but this has "
            "%zu rows of %zu",
            file->in.name, rows, vector.used);
    if (done && matrix.size > 3 && given->format == FORMAT_CONDENSED)
        note("%s: this is taken for the upper triangle by rows, as SciPy's pdist gives it "
             "(--format condensed-lower takes the lower one, as RDKit gives it)",
             file->in.name);
    done = done && square_hand_over(&matrix, file);
    layout_free(&vector);
    square_free(&matrix);
    return done;
}
