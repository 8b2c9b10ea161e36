/* Reads files of row numbers. Without a header every word is a number. With one, the header tells
 * which columns hold the numbers, so that an index or a rank is not taken for rows. */
#include "cli/read/sets.h"

#include "cli/base/name_index.h"
#include "cli/base/names.h"
#include "cli/read/input/number.h"
#include "cli/read/table.h"
#include "cli/read/text/records.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Quotes and brackets only surround numbers, as in "2" and [2, 5]. */
#define GAPS " \t,;\"'[]()"

typedef struct {
    input in;
    lines text;
    numbering numbers;
    bool is_list, has_truths;
    array offsets, rows; /* the second are the user's until the end */
    size_t blank_line;   /* the first since the last set, or 0 */

    /* With a header over several columns: */
    splitter splitting;
    bool has_columns, is_selection; /* the second: it is what select prints, and so one set */
    size_t first_column, end_column, name_column;
    name_index names; /* of DATA, once a name is not at its row */
} reader;

/* A row that select has named goes by that name, since the data may have been sorted since. */
static bool follow_name(reader *file, span field, size_t *row)
{
    const numbering *numbers = &file->numbers;
    const size_t count =
        numbers->of_columns ? numbers->data->numbers.columns : numbers->data->numbers.rows;
    char *name = name_as_utf8(field.text, field.length);
    char *own =
        *row < count ? dataset_name(numbers->data, numbers->of_columns, *row) : copy_text("", 0);
    bool done = name && own;
    /* select puts an apostrophe before a name that starts like a formula. */
    const char *bare =
        done && *name == '\'' && name[1] && strchr("=+-@", name[1]) ? name + 1 : name;
    if (done && (*row >= count || strcmp(bare, own) != 0)) {
        for (size_t i = file->names.names.count; done && i < count; i++)
            done =
                name_index_add(&file->names, dataset_name(numbers->data, numbers->of_columns, i));
        *row = done ? name_index_find(&file->names, bare, NO_SUCH_NAME) : 0;
        done = done &&
               (*row < REPEATED_NAME ||
                FAIL("%s, line %zu: %s has %s %s named \"%s\" (remove the names to go by number)",
                     file->in.name, file->text.number, numbers->source,
                     *row == NO_SUCH_NAME ? "no" : "more than one", numbered_noun(*numbers),
                     quote(bare, strlen(bare)).text));
    }
    free(name);
    free(own);
    return done;
}

/* `name` may be NULL. */
static bool take_number(reader *file, span word, const span *name)
{
    const numbering *numbers = &file->numbers;
    const dropped_rows *dropped = &numbers->data->dropped;
    const size_t line = file->text.number, count = numbered_count(*numbers);
    const char *noun = numbered_noun(*numbers);
    double number;
    if ((!read_number(word, '.', &number) && !read_truth(word, &number)) || number < 0 ||
        number != floor(number) || is_percentage(word))
        return FAIL("%s, line %zu: \"%s\" is not a %s number", file->in.name, line,
                    quote(word.text, word.length).text, noun);
    size_t row = number >= (double)count ? DROPPED
                 : numbers->of_columns   ? (size_t)number
                                         : library_number(dropped, (size_t)number);
    if (name && !follow_name(file, *name, &row))
        return false;
    if (row == DROPPED && number >= (double)count)
        return FAIL(
            "%s, line %zu: %s %.0f is out of range, as %s has %zu %ss (%s numbers start at 0)",
            file->in.name, line, noun, number, numbers->source, count, noun, noun);
    file->has_truths |= read_truth(word, &(double){0});
    if (row == DROPPED && number > 1)
        return FAIL("%s, line %zu: row %.0f is incomplete, and has been dropped", file->in.name,
                    line, number);
    row = row == DROPPED ? (size_t)number : numbers->of_columns ? row : input_number(dropped, row);
    return array_append(&file->rows, &row, sizeof row);
}

static bool take_words(reader *file, span line)
{
    size_t words = 0;
    bool is_empty = false;
    for (span word; (word = take_word(&line, GAPS)).length > 0;) {
        is_empty = is_empty || span_is(word, "-");
        if (++words > 1 && is_empty)
            return FAIL("%s, line %zu: - is the empty set, and must be alone on its line",
                        file->in.name, file->text.number);
        if (!is_empty && !take_number(file, word, NULL))
            return false;
    }
    return true;
}

/* A table pads its shorter sets with missing values. */
static bool take_columns(reader *file, span line)
{
    record whole;
    if (split_line(&file->splitting, line, &whole) != RECORD_WHOLE)
        return FAIL("%s, line %zu: a quote is left open", file->in.name, file->text.number);
    const span name = field_at(&whole, file->name_column);
    for (size_t c = file->first_column; c < file->end_column && c < whole.count; c++)
        if (classify(whole.fields[c], '.', &(double){0}) != FIELD_MISSING &&
            !take_number(file, whole.fields[c], name.length ? &name : NULL))
            return false;
    return true;
}

/* It has only words; or pandas has left the index without a name, or the numbers, which it calls 0.
 */
static bool is_header(span line)
{
    size_t words = 0, others = 0;
    span last = {"", 0};
    const bool lacks_name = span_starts(line, ",") || span_starts(line, ";") ||
                            span_starts(line, "\"\"") || span_is(line, "\t0");
    for (span word; (word = take_word(&line, GAPS)).length > 0; last = word)
        *(classify(word, '.', &(double){0}) == FIELD_WORD && !read_truth(word, &(double){0})
              ? &words
              : &others) += 1;
    return lacks_name || (words > 0 && (others == 0 || (others == 1 && span_is(last, "0"))));
}

static bool choose_columns(reader *file, const record *header, const record *first)
{
    const size_t shift = first->count - header->count;
    file->is_selection = span_is(header->fields[0], "rank") && header->count > 2;
    file->first_column =
        shift > 0 || header->fields[0].length == 0 || span_is(header->fields[0], "Unnamed: 0");
    while (file->first_column + 1 < first->count &&
           classify(first->fields[file->first_column], '.', &(double){0}) > FIELD_MISSING)
        file->first_column++;
    file->end_column = shift + (header->filled > 1 ? header->filled : header->count);
    for (size_t c = 0; c < header->count; c++) {
        const span name = header->fields[c];
        if (span_is(name, "row") || span_is(name, "column"))
            file->end_column = (file->first_column = c + (file->is_selection ? 0 : shift)) + 1;
        if (file->is_selection && span_is(name, "name") && file->splitting.separator != ' ' &&
            dataset_has_names(file->numbers.data, file->numbers.of_columns))
            file->name_column = c;
    }
    if (file->is_list && file->end_column > file->first_column + 1)
        return FAIL("%s: more than one column may hold the numbers (name the right one \"%s\")",
                    file->in.name, numbered_noun(file->numbers));
    if (file->end_column == file->first_column + 1)
        note("%s: line %zu is taken for a header, and the numbers, which start at 0, from column "
             "%zu alone",
             file->in.name, file->text.number, file->first_column);
    else
        note("%s: line %zu is taken for a header, and the numbers, which start at 0, from columns "
             "%zu to %zu",
             file->in.name, file->text.number, file->first_column, file->end_column - 1);
    return true;
}

/* The header names columns if the next line is as wide or, as R writes it, wider by an index. Else
 * it is a title. */
static bool take_header(reader *file, span line)
{
    const lines *text = &file->text;
    size_t at = text->number - text->skipped;
    while (at < text->head.count && span_after(head_line(text, at), 0).length == 0)
        at++;
    if (at >= text->head.count)
        return take_words(file, line);
    const span next = head_line(text, at);
    const char *separator = ",;\t ";
    const span shown =
        span_before(span_before(span_before(line, ','), ';'), '\t').length < line.length ? line
                                                                                         : next;
    while (*separator != ' ' && !memchr(shown.text, *separator, shown.length))
        separator++;
    splitter other;
    record header, first;
    splitter_init(&file->splitting, *separator, ANSWER_NO);
    splitter_init(&other, *separator, ANSWER_NO);
    const bool is_split = split_line(&other, line, &header) == RECORD_WHOLE &&
                          split_line(&file->splitting, next, &first) == RECORD_WHOLE;
    file->has_columns =
        is_split && header.count > 0 && first.count > 1 &&
        (first.count == header.count || (first.count == header.count + 1 && *line.text == '"') ||
         (span_is(header.fields[0], "rank") && first.count > header.count));
    const bool done = !file->has_columns || choose_columns(file, &header, &first);
    if (!file->has_columns)
        note("%s: line %zu is taken for a header", file->in.name, text->number);
    splitter_free(&other);
    return done;
}

/* pandas can write its header, or its index, so that it passes for row numbers. */
static void note_other_readings(const reader *file)
{
    const lines *text = &file->text;
    size_t singles = 0, indexed = 0, largest = 0, number = 0;
    for (size_t i = 0; i < text->head.count; i++) {
        span line = head_line(text, i);
        const bool counts = read_count(take_word(&line, GAPS), &number) && number == i;
        const bool has_second = take_word(&line, GAPS).length > 0;
        singles += !has_second;
        largest = number > largest ? number : largest;
        indexed += counts && has_second && take_word(&line, GAPS).length == 0;
    }
    if (text->head.count < 2 || !file->is_list || (text->head.count > 2 && largest <= 1))
        return;
    if (singles == text->head.count && span_is(head_line(text, 0), "0"))
        note("%s: the 0 on line 1 is taken for a %s number (if it is the header that pandas "
             "writes, remove it)",
             file->in.name, numbered_noun(file->numbers));
    if (indexed == text->head.count)
        note("%s: the first column counts the lines, but is taken for %s numbers too (if it is an "
             "index, give the file a header such as \",%s\")",
             file->in.name, numbered_noun(file->numbers), numbered_noun(file->numbers));
}

static bool end_set(reader *file)
{
    return array_append(&file->offsets, &file->rows.count, sizeof(size_t));
}

static bool read_lines(reader *file)
{
    bool is_first = true;
    for (span line; lines_next(&file->text, &line);) {
        const size_t number = file->text.number;
        span rest = line;
        if (take_word(&rest, " \t,;").length == 0) {
            file->blank_line = file->blank_line ? file->blank_line : number;
            continue;
        }
        if (comment_mark(line) > 0 || (file->is_selection && span_starts(line, "loss "))) {
            listing_add_number(&file->text.comments, number);
            continue;
        }
        const bool starts = is_first;
        is_first = false;
        if (starts && is_header(line)) {
            file->blank_line = 0;
            if (!take_header(file, line))
                return false;
            continue;
        }
        if (starts)
            note_other_readings(file);
        /* Passing over it would shift every later set's number. */
        if (file->blank_line && !file->is_list)
            return FAIL(
                "%s, line %zu: the line is blank (write - for the empty set, or remove the line)",
                file->in.name, file->blank_line);
        if (!(file->has_columns ? take_columns : take_words)(file, line) ||
            (!file->is_selection && !end_set(file)))
            return false;
    }
    listing_note(&file->text.comments, file->in.name, "comments are passed over", "line");
    return lines_ended_well(&file->text) && (!file->is_selection || end_set(file));
}

static size_t feed_json(void *buffer, size_t bytes, void *in)
{
    return input_read(in, buffer, bytes);
}

/* What select --json prints. */
static bool read_json(reader *file)
{
    json_error_t error;
    json_t *object = json_load_callback(feed_json, &file->in, 0, &error);
    const json_t *rows = json_object_get(object, "exemplars"),
                 *names = json_object_get(object, "names");
    bool done =
        json_is_array(rows) ||
        FAIL("%s: this is not the JSON that select prints, with \"exemplars\"", file->in.name);
    file->text.number = 1;
    for (size_t j = 0; done && j < json_array_size(rows); j++) {
        char *word = json_dumps(json_array_get(rows, j), JSON_ENCODE_ANY);
        const char *name = json_string_value(json_array_get(names, j));
        const bool is_named =
            name && dataset_has_names(file->numbers.data, file->numbers.of_columns);
        done = word && take_number(file, (span){word, strlen(word)},
                                   is_named ? &(span){name, strlen(name)} : NULL);
        free(word);
    }
    json_decref(object);
    return done && end_set(file);
}

static bool parse(reader *file)
{
    input *in = &file->in;
    if (!input_start_text(in) || !end_set(file))
        return false;
    const bool done =
        input_fill(in) && in->buffer[in->next] == '{'
            ? read_json(file)
            : lines_open(&file->text, in, 0, SIZE_MAX, HEAD_LINES) && read_lines(file);
    return done &&
           (file->offsets.count > 1 || file->is_list || FAIL("%s: there are no sets", in->name));
}

static bool read_array(reader *file, const char *path)
{
    dataset all;
    bool done = dataset_read(&all, path, &(read_options){0}, (row_sink){0}) && end_set(file);
    for (size_t i = 0; done && i < all.numbers.rows * all.numbers.columns; i++) {
        char word[32];
        snprintf(word, sizeof word, "%.17g", table_at(&all.numbers, 0, i));
        file->text.number = i / all.numbers.columns + 1;
        done = take_number(file, span_of(word), NULL) &&
               ((i + 1) % all.numbers.columns > 0 || end_set(file));
    }
    dataset_free(&all);
    return done;
}

/* The whole file may be one mask, perhaps under the header 0 that pandas writes. Else each set may.
 */
static bool take_masks(reader *file)
{
    size_t *rows = file->rows.data, *offsets = file->offsets.data;
    const size_t all = file->rows.count, count = numbered_count(file->numbers),
                 extra = all == count + 1 && rows[0] == 0;
    if (all == 0)
        return true;
    const bool is_whole = (file->is_list || file->offsets.count == all + 1) &&
                          is_mask(rows + extra, all - extra, file->numbers);
    size_t masks = 0, kept = 0;
    if (is_whole) {
        offsets[1] = all;
        file->offsets.count = 2;
    }
    for (size_t j = 1, start = is_whole ? extra : 0; j < file->offsets.count; j++) {
        size_t length = offsets[j] - start;
        if (is_mask(rows + start, length, file->numbers) && (is_whole || !file->is_list) && ++masks)
            length = rows_of_mask(rows + start, file->numbers);
        for (size_t i = 0; i < length; i++)
            rows[kept++] = rows[start + i];
        start = offsets[j];
        offsets[j] = file->rows.count = kept;
    }
    if (masks > 0)
        note("%s: a 0 or a 1 for each %s is taken for a mask", file->in.name,
             numbered_noun(file->numbers));
    size_t large = 0;
    for (size_t i = 0; i < kept; i++)
        large += rows[i] > 1;
    return masks > 0 || (!file->has_truths && !(file->is_list && large == 0 && kept > 3)) ||
           FAIL("%s has %zu values like those of a mask, but %s has %zu %ss", file->in.name, all,
                file->numbers.source, count, numbered_noun(file->numbers));
}

static bool renumber(reader *file)
{
    size_t *rows = file->rows.data;
    for (size_t i = 0; !file->numbers.of_columns && i < file->rows.count; i++) {
        const size_t row = rows[i];
        if ((rows[i] = library_number(&file->numbers.data->dropped, row)) == DROPPED)
            return FAIL("%s: row %zu is incomplete, and has been dropped", file->in.name, row);
    }
    return true;
}

static bool read_file(const char *path, numbering numbers, bool is_list, exemplar_sets *sets)
{
    *sets = (exemplar_sets){0};
    reader file = {.numbers = numbers, .is_list = is_list, .name_column = SIZE_MAX};
    if (!input_open(&file.in, path))
        return false;
    const bool done = (table_is_binary(path) ? read_array(&file, path) : parse(&file)) &&
                      take_masks(&file) && renumber(&file);
    lines_close(&file.text);
    splitter_free(&file.splitting);
    name_index_free(&file.names);
    input_close(&file.in);
    *sets =
        (exemplar_sets){done ? file.offsets.count - 1 : 0, file.offsets.data, file.rows.data, NULL};
    if (is_list) {
        free(file.offsets.data);
        *sets = (exemplar_sets){done ? file.rows.count : 0, NULL, file.rows.data, NULL};
    }
    return done;
}

bool sets_read(const char *path, numbering numbers, exemplar_sets *sets)
{
    return read_file(path, numbers, false, sets);
}

bool list_read(const char *path, numbering numbers, exemplar_sets *sets)
{
    return read_file(path, numbers, true, sets);
}

void sets_free(exemplar_sets *sets)
{
    free((void *)sets->offsets);
    free((void *)sets->rows);
}
