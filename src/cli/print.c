/* Results on standard output. */
#include "cli/print.h"

#include "cli/message.h"

#include <csv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool on_terminal(void)
{
    return isatty(STDOUT_FILENO);
}

number_text exact_text(double x)
{
    number_text result;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(result.text, sizeof result.text, "%.*g", digits, x);
        if (strtod(result.text, NULL) == x)
            break;
    }
    return result;
}

static const char *cell(const column *values, size_t row, bool exact, number_text *buffer)
{
    if (values->texts)
        return values->texts[row];
    if (!values->numbers)
        snprintf(buffer->text, sizeof buffer->text, "%zu",
                 values->counts ? values->counts[row] : row);
    else if (exact)
        *buffer = exact_text(values->numbers[row]);
    else
        snprintf(buffer->text, sizeof buffer->text, "%.8g", values->numbers[row]);
    return buffer->text;
}

static void print_csv(const column *columns, size_t count, size_t rows)
{
    number_text buffer;
    for (size_t line = 0; line <= rows; line++)
        for (size_t c = 0; c < count; c++) {
            const char *text = line ? cell(&columns[c], line - 1, true, &buffer) : columns[c].name;
            if (strpbrk(text, ",\"\r\n"))
                csv_fwrite(stdout, text, strlen(text));
            else
                fputs(text, stdout);
            putchar(c + 1 < count ? ',' : '\n');
        }
}

static void print_aligned(const column *columns, size_t count, size_t rows)
{
    number_text buffer;
    size_t widths[MOST_PRINTED_COLUMNS];
    for (size_t c = 0; c < count; c++) {
        widths[c] = strlen(columns[c].name);
        for (size_t row = 0; row < rows; row++) {
            const size_t width = strlen(cell(&columns[c], row, false, &buffer));
            widths[c] = width > widths[c] ? width : widths[c];
        }
    }
    for (size_t line = 0; line <= rows; line++)
        for (size_t c = 0; c < count; c++) {
            const bool last = c + 1 == count;
            const int width = columns[c].texts ? -(int)widths[c] * !last : (int)widths[c];
            printf("%*s%s", width,
                   line ? cell(&columns[c], line - 1, false, &buffer) : columns[c].name,
                   last ? "\n" : "  ");
        }
}

void print_columns(const column *columns, size_t count, size_t rows)
{
    if (on_terminal())
        print_aligned(columns, count, rows);
    else
        print_csv(columns, count, rows);
}

json_t *json_number_or_null(double x)
{
    return isfinite(x) ? json_real(x) : json_null();
}

json_t *json_column(column values, size_t rows)
{
    json_t *items = json_array();
    for (size_t row = 0; row < rows; row++) {
        json_t *item = values.numbers ? json_number_or_null(values.numbers[row])
                                      : json_integer((json_int_t)values.counts[row]);
        if (json_array_append_new(items, item) != 0) {
            json_decref(items);
            return NULL;
        }
    }
    return items;
}

json_t *json_rows(const exemplar_matrix *dense_doubles)
{
    const size_t columns = dense_doubles->columns;
    json_t *rows = json_array();
    for (size_t row = 0; row < dense_doubles->rows; row++) {
        const column numbers = {.numbers = (const double *)dense_doubles->data + row * columns};
        if (json_array_append_new(rows, json_column(numbers, columns)) != 0) {
            json_decref(rows);
            return NULL;
        }
    }
    return rows;
}

bool print_json(json_t *object)
{
    if (!object)
        return FAIL("the results could not be put as JSON (out of memory, or a name is not UTF-8)");
    json_dumpf(object, stdout, 0);
    putchar('\n');
    json_decref(object);
    return true;
}
