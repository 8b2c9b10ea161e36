/* Reads the groups from lines of text, or from an array. A header is told by the count of the
 * lines, and the index that pandas and R write is passed over. */
#include "cli/job/groups.h"

#include "cli/read/input/number.h"
#include "cli/read/table.h"
#include "cli/read/text/records.h"

#include <stdlib.h>

/* A line is one word, unless it is a number, a comma and a word. */
static bool take_line(splitter *splitting, span line, vocabulary *names, array *all)
{
    record whole;
    const split_state state = split_line(splitting, line, &whole);
    if (state != RECORD_WHOLE)
        return state == RECORD_OPEN;
    const bool has_index = whole.count == 2 && read_count(whole.fields[0], &(size_t){0});
    const span word = whole.count == 1 || has_index ? whole.fields[has_index] : span_after(line, 0);
    size_t number;
    return vocabulary_number(names, word, &number) && array_append(all, &number, sizeof number);
}

static bool read_words(const char *path, vocabulary *names, array *all)
{
    input *in = allocate_zeros(1, sizeof *in);
    const bool is_open = in && input_open(in, path);
    lines text = {0};
    splitter splitting;
    splitter_init(&splitting, ',', ANSWER_NO);
    bool done =
        is_open && input_start_text(in) && lines_open(&text, in, 0, LONGEST_LINE, HEAD_LINES);
    size_t filled = 0;
    for (span line; done && lines_next(&text, &line);) {
        done = take_line(&splitting, line, names, all);
        filled = span_after(line, 0).length > 0 ? all->count : filled;
    }
    all->count = filled;
    done = done && lines_ended_well(&text);
    splitter_free(&splitting);
    lines_close(&text);
    if (is_open)
        input_close(in);
    free(in);
    return done;
}

static bool read_numbers(const char *path, vocabulary *names, array *all)
{
    dataset file;
    bool done = dataset_read(&file, path, &(read_options){0}, (row_sink){0}) &&
                (file.numbers.columns == 1 ||
                 FAIL("%s has %zu columns, but the groups must be one to a row", path,
                      file.numbers.columns));
    for (size_t i = 0, group; done && i < file.numbers.rows; i++)
        done = number_as_word(names, table_at(&file.numbers, i, 0), &group) &&
               array_append(all, &group, sizeof group);
    dataset_free(&file);
    return done;
}

bool groups_read(const char *path, const dataset *data, vocabulary *names, array *groups)
{
    const size_t rows = data->dropped.input_rows;
    array all = {0};
    bool done = (table_is_binary(path) ? read_numbers : read_words)(path, names, &all) &&
                (all.count - rows <= 1 || FAIL("%s has %zu groups, but the data has %zu rows",
                                               input_name(path), all.count, rows));
    if (done && all.count > rows)
        note("%s: line 1 is taken for the header", input_name(path));
    for (size_t i = 0; done && i < data->numbers.rows; i++)
        done = array_append(
            groups, (const size_t *)all.data + (all.count - rows) + input_number(&data->dropped, i),
            sizeof(size_t));
    free(all.data);
    return done;
}
