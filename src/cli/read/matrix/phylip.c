/* Reads a distance matrix in PHYLIP's format: the count of rows, and then each row's name and its
 * distances, which may go on over several lines. The first row tells a square from a triangle. */
#include "cli/read/batch/cells.h"
#include "cli/read/batch/readers.h"
#include "cli/read/input/number.h"
#include "cli/read/matrix/square.h"

#include <stdlib.h>

typedef struct {
    reading *file;
    square matrix;
    bool has_numbered_rows;
    array row;   /* the text of the row so far */
    size_t line; /* of its start */
} reader;

static bool is_number(span word)
{
    return classify(word, '.', &(double){0}) <= FIELD_INFINITE;
}

/* Returns the count of the words, and gives how many at the end are numbers. */
static size_t count_words(span line, size_t *numbers)
{
    size_t count = 0;
    *numbers = 0;
    for (span word; (word = take_word(&line, BLANKS)).length > 0; count++)
        *numbers = is_number(word) ? *numbers + 1 : 0;
    return count;
}

static bool goes_on(span line, bool has_numbered_rows)
{
    size_t numbers;
    return count_words(line, &numbers) == numbers &&
           (!has_numbered_rows || numbers == 0 || is_blank(line.text[0]));
}

static bool starts_with_number(span line)
{
    return is_number(take_word(&line, BLANKS));
}

/* The first row has all the distances, all but the diagonal, the diagonal alone, or none. */
static bool find_form(const lines *text, square *matrix)
{
    if (text->head.count < 3 || !read_count(span_after(head_line(text, 0), 0), &matrix->size) ||
        matrix->size < 2)
        return false;
    const span first = head_line(text, 1);
    const bool numbered = starts_with_number(first);
    size_t numbers, more, i = 2, words = count_words(first, &numbers);
    numbers -= words > 0 && numbers == words;
    span rest = first, last = {"", 0};
    for (span word; (word = take_word(&rest, BLANKS)).length > 0;)
        last = word;
    for (; i < text->head.count && goes_on(head_line(text, i), numbered); i++)
        numbers += count_words(head_line(text, i), &more);
    /* The head may end within the first row of a large square. */
    if (words == 0 || i == text->head.count)
        return !numbered && words > 1 && numbers > 100;
    double diagonal = 1;
    matrix->form = numbers >= matrix->size                      ? WHOLE_ROWS
                   : numbers + 1 == matrix->size && numbers > 1 ? UPPER_TRIANGLE
                                                                : LOWER_TRIANGLE;
    matrix->has_diagonal = matrix->form == LOWER_TRIANGLE && numbers > 0 &&
                           read_number(last, '.', &diagonal) && diagonal == 0;
    const size_t second = count_words(head_line(text, i), &more);
    if (matrix->form == LOWER_TRIANGLE)
        return more >= square_row_length(matrix, 1) && second > square_row_length(matrix, 1) &&
               (numbered ? second == 2U + matrix->has_diagonal : more <= 2U + matrix->has_diagonal);
    return numbers <= matrix->size + !numbered && more > 0 &&
           !(numbered && matrix->form == UPPER_TRIANGLE);
}

bool is_phylip(const lines *text)
{
    return find_form(text, &(square){0});
}

/* The distances are the last words. The others are the name, which may have spaces and numbers. */
static bool end_row(reader *own)
{
    square *matrix = &own->matrix;
    const char *name = own->file->in.name;
    span rest = {own->row.data, own->row.count};
    const size_t row = matrix->labels.count;
    if (row == matrix->size)
        return FAIL("%s, line %zu: more follows the %zu rows that the first line promises (keep "
                    "one matrix to a file)",
                    name, own->line, row);
    size_t numbers;
    const size_t words = count_words(rest, &numbers), length = square_row_length(matrix, row);
    const char *start = rest.text;
    for (size_t i = length; i < words; i++)
        take_word(&rest, BLANKS);
    /* A name has ten characters in PHYLIP itself, so a number beyond those is a distance too many.
     */
    const span label = span_trim(start, rest.text);
    if (words <= length || numbers < length ||
        (numbers > length && words > length + 1 && label.length > 10))
        return FAIL(
            "%s, line %zu: row %zu of this PHYLIP matrix must have a name and %zu distance%s", name,
            own->line, row, length, plural(length));
    bool done = square_add_label(matrix, label);
    for (size_t c = 0; done && c < length; c++) {
        double number;
        done = read_field(own->file, take_word(&rest, BLANKS), own->line, c + 1, &number) &&
               array_append(&matrix->numbers, &number, sizeof number);
    }
    own->row.count = 0;
    return done;
}

static bool read_rows(reader *own, lines *text)
{
    text->number++;
    for (span line; lines_next(text, &line);) {
        if (own->row.count > 0 && !goes_on(line, own->has_numbered_rows) && !end_row(own))
            return false;
        own->line = own->row.count > 0 ? own->line : text->number;
        if (!array_extend(&own->row, line.text, line.length, 1) || !array_append(&own->row, " ", 1))
            return false;
    }
    return lines_ended_well(text) && end_row(own) &&
           (own->matrix.labels.count == own->matrix.size ||
            FAIL("%s: the first line promises %zu rows, but there are %zu", text->in->name,
                 own->matrix.size, own->matrix.labels.count));
}

bool read_phylip(reading *file, lines *text)
{
    if (!file->options->has_distances)
        return FAIL("%s: this looks like a distance matrix of PHYLIP (add --metric precomputed; or "
                    "--skip 1 reads its rows as a table)",
                    file->in.name);
    reader own = {file, {.type = EXEMPLAR_FP64}, starts_with_number(head_line(text, 1))};
    file->columns->mark = '.';
    const bool done = find_form(text, &own.matrix) && read_rows(&own, text) &&
                      square_hand_over(&own.matrix, file);
    square_free(&own.matrix);
    free(own.row.data);
    return done;
}
