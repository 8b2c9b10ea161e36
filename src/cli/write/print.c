/* Prints results on standard output. They come as columns, which are aligned for a terminal and
 * else written as CSV. */
#include "cli/write/print.h"

#include "cli/base/message.h"
#include "cli/base/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WIDEST_TEXT = 64 };

static bool terminal_denied;

bool on_terminal(void)
{
    return !terminal_denied && isatty(fileno(results()));
}

void deny_terminal(void)
{
    terminal_denied = true;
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
    if (values->counts ? values->counts[row] == NO_COUNT
                       : values->numbers && isnan(values->numbers[row]))
        return values->counts ? "-1" : "";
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
            if (columns[c].texts)
                name_to_csv(results(), text);
            else
                fputs(text, results());
            putc(c + 1 < count ? ',' : '\n', results());
        }
}

static size_t width_of(const column *values, const char *text)
{
    return values->texts ? name_to_terminal(NULL, text, WIDEST_TEXT) : strlen(text);
}

static void print_aligned(const column *columns, size_t count, size_t rows)
{
    number_text buffer;
    size_t widths[MOST_PRINTED_COLUMNS];
    for (size_t c = 0; c < count; c++) {
        widths[c] = strlen(columns[c].name);
        for (size_t row = 0; row < rows; row++) {
            const size_t width = width_of(&columns[c], cell(&columns[c], row, false, &buffer));
            widths[c] = width > widths[c] ? width : widths[c];
        }
    }
    for (size_t line = 0; line <= rows; line++)
        for (size_t c = 0; c < count; c++) {
            const char *text = line ? cell(&columns[c], line - 1, false, &buffer) : columns[c].name;
            const int padding = (int)(widths[c] - width_of(&columns[c], text));
            if (columns[c].texts)
                name_to_terminal(results(), text, WIDEST_TEXT);
            else
                fprintf(results(), "%*s%s", padding, "", text);
            if (c + 1 < count)
                fprintf(results(), "%*s  ", columns[c].texts ? padding : 0, "");
            else
                putc('\n', results());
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

static bool print_json_cell(const column *values, size_t row)
{
    number_text buffer;
    const bool is_null = values->counts ? values->counts[row] == NO_COUNT
                                        : values->numbers && !isfinite(values->numbers[row]);
    if (is_null || !(values->numbers || (values->texts && !values->are_numbers))) {
        fputs(is_null ? "null" : cell(values, row, true, &buffer), results());
        return true;
    }
    json_t *item =
        values->texts ? json_string(values->texts[row]) : json_real(values->numbers[row]);
    const bool is_made = item != NULL;
    json_dumpf(item, results(), JSON_ENCODE_ANY);
    json_decref(item);
    return is_made;
}

bool print_json(json_t *object, json_arrays arrays)
{
    bool done = object != NULL;
    fputs(done ? "{" : "", results());
    for (size_t c = 0; done && c < arrays.count; c++) {
        fprintf(results(), "\"%s\": [", arrays.columns[c].name);
        for (size_t row = 0; done && row < arrays.rows; row++) {
            fputs(row > 0 ? ", " : "", results());
            done = print_json_cell(&arrays.columns[c], row);
        }
        fputs("], ", results());
    }
    if (done) {
        json_dumpf(object, results(), JSON_EMBED);
        fputs("}\n", results());
    }
    json_decref(object);
    return done ||
           FAIL("the results could not be put as JSON (out of memory, or a name is not UTF-8)");
}
