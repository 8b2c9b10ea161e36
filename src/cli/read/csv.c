/* Comma-separated numbers, with or without a header. libcsv splits the fields. */
#include "cli/array.h"
#include "cli/message.h"
#include "cli/read/table.h"

#include <csv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_FIELD = 65536 };

typedef enum { WHOLE, FRACTION, NOT_FINITE, MISSING, MISTYPED, WORD } field_kind;

typedef struct {
    excerpt text;
    field_kind kind;
    double number;
} field;

typedef struct {
    const char *name;
    size_t line, column;
    array first;  /* the fields of the first row, which may be a header */
    size_t width; /* how many there are; 0 until that row has ended */
    bool has_header, has_index;
    array numbers;
    size_t rows;
    const row_sink *sink;
    size_t handed; /* the rows that it has taken */
    bool failed;
} reader;

static bool is_missing(const char *text)
{
    static const char *const marks[] = {"", "na", "n/a", "#n/a", "null", "none", "?", "-"};
    for (size_t i = 0; i < LENGTH(marks); i++)
        if (strcasecmp(text, marks[i]) == 0)
            return true;
    return false;
}

static field_kind classify(const char *text, size_t length, double *number)
{
    char *end;
    *number = strtod(text, &end);
    const bool parsed = end > text && end + strspn(end, " ") == text + length;
    if (!parsed || memchr(text, 'x', length) || memchr(text, 'X', length))
        return is_missing(text) ? MISSING : end > text && isfinite(*number) ? MISTYPED : WORD;
    if (!isfinite(*number))
        return NOT_FINITE;
    return *number == floor(*number) ? WHOLE : FRACTION;
}

static bool refuse_field(const reader *csv, size_t column, excerpt text, field_kind kind)
{
    char place[sizeof(excerpt) + 32];
    if (csv->has_header)
        snprintf(place, sizeof place, "\"%s\"", ((const field *)csv->first.data)[column].text.text);
    else
        snprintf(place, sizeof place, "%zu", column + 1);
    const char *advice = "every column must hold numbers";
    if (kind < MISTYPED)
        advice = "replace it, or remove the row";
    else if (strpbrk(text.text, ";? "))
        advice = "every column must hold numbers, with commas between them";
    return FAIL("%s, line %zu, column %s: \"%s\" is not a %snumber (%s)", csv->name, csv->line,
                place, text.text, kind == NOT_FINITE ? "finite " : "", advice);
}

static bool take_field(reader *csv, const char *text, size_t length)
{
    const size_t column = csv->column++;
    double number;
    const field_kind kind = classify(text, length, &number);
    if (csv->width == 0) {
        if (column == MOST_COLUMNS)
            return FAIL("%s, line %zu: there are more than %zu columns, which is the limit",
                        csv->name, csv->line, MOST_COLUMNS);
        return array_append(&csv->first, &(field){quote(text, length), kind, number},
                            sizeof(field));
    }
    if (column >= csv->width || (column == 0 && csv->has_index))
        return true;
    return kind <= FRACTION ? array_append(&csv->numbers, &number, sizeof number)
                            : refuse_field(csv, column, quote(text, length), kind);
}

/* A header has a word that does not start like a number, and beside words only whole numbers, as in
 * "id,0,1,2". Any other first row is data, so that a flaw in it is reported. pandas and R leave
 * their index column unnamed. */
static void judge_first_row(reader *csv)
{
    const field *fields = csv->first.data;
    size_t kinds[WORD + 1] = {0}, counting = 0;
    for (size_t c = 0; c < csv->width; c++) {
        kinds[fields[c].kind]++;
        counting += c > 0 && fields[c].kind == WHOLE && fields[c].number == (double)(c - 1);
    }
    const bool unnamed = csv->width > 1 && fields[0].text.text[0] == '\0';
    csv->has_header =
        (kinds[WORD] > 0 && kinds[FRACTION] == 0) || (unnamed && counting == csv->width - 1);
    csv->has_index = csv->has_header && unnamed;
    if (csv->has_index)
        note("%s: the first column has no name, so it is taken for an index and left out",
             csv->name);
    else if (csv->has_header && kinds[WHOLE] > 0)
        note("%s: line %zu has both words and numbers, and is taken for the header", csv->name,
             csv->line);
}

static bool end_first_row(reader *csv)
{
    const field *fields = csv->first.data;
    csv->width = csv->first.count;
    judge_first_row(csv);
    for (size_t c = 0; c < csv->width && !csv->has_header; c++) {
        if (fields[c].kind > FRACTION)
            return refuse_field(csv, c, fields[c].text, fields[c].kind);
        if (!array_append(&csv->numbers, &fields[c].number, sizeof(double)))
            return false;
    }
    csv->rows = !csv->has_header;
    return true;
}

static bool hand_over(reader *csv)
{
    const exemplar_matrix batch = {
        csv->numbers.data, EXEMPLAR_FP64, csv->rows - csv->handed, csv->width - csv->has_index, 0, 0};
    csv->handed = csv->rows;
    csv->numbers.count = 0;
    return batch.rows == 0 || csv->sink->take(csv->sink->context, &batch);
}

static bool end_row(reader *csv)
{
    const size_t width = csv->column;
    csv->column = 0;
    if (csv->width == 0)
        return end_first_row(csv);
    if (width != csv->width)
        return FAIL("%s, line %zu: this row has %zu columns, but the first has %zu", csv->name,
                    csv->line, width, csv->width);
    csv->rows++;
    if (csv->sink)
        return csv->rows - csv->handed < batch_rows(csv->width) || hand_over(csv);
    return csv->rows <= MOST_ROWS ||
           FAIL("%s: there are more than %zu rows, which is the limit", csv->name, MOST_ROWS);
}

static void on_field(void *text, size_t length, void *context)
{
    reader *csv = context;
    csv->failed = csv->failed || !take_field(csv, text ? text : "", length);
}

static void on_row(int terminator, void *context)
{
    (void)terminator;
    reader *csv = context;
    csv->failed = csv->failed || !end_row(csv);
}

/* Feeds the parser a line at a time, since it does not count them. */
static bool parse(input *in, struct csv_parser *parser, reader *csv)
{
    while (!csv->failed && input_fill(in)) {
        const unsigned char *start = in->buffer + in->next;
        const unsigned char *newline = memchr(start, '\n', in->end - in->next);
        const size_t length = newline ? (size_t)(newline - start) + 1 : in->end - in->next;
        if (csv_parse(parser, start, length, on_field, on_row, csv) != length)
            return !csv->failed && FAIL("%s, line %zu: %s", csv->name, csv->line,
                                        csv_error(parser) == CSV_EPARSE ? "a quote is out of place"
                                                                        : "out of memory");
        if (csv_get_buffer_size(parser) > LONGEST_FIELD)
            return !csv->failed && FAIL("%s, line %zu: a field is longer than %d bytes (is a quote "
                                        "left open?)",
                                        csv->name, csv->line, LONGEST_FIELD);
        in->next += length;
        csv->line += newline != NULL;
    }
    if (csv->failed || in->failed)
        return false;
    if (csv_fini(parser, on_field, on_row, csv) != 0)
        return FAIL("%s: a quote is still open at the end of the file", csv->name);
    return !csv->failed;
}

bool read_csv(input *in, const row_sink *sink, exemplar_matrix *table)
{
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_APPEND_NULL);
    reader csv = {.name = in->name, .line = 1, .sink = sink};
    bool done = parse(in, &parser, &csv);
    if (sink && (done || in->stopped))
        done = hand_over(&csv) && done;
    csv_free(&parser);
    free(csv.first.data);
    *table = (exemplar_matrix){
        csv.numbers.data, EXEMPLAR_FP64, csv.rows, csv.width - csv.has_index, 0, 0};
    return done;
}
