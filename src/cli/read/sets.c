/* Reads a sets file. */
#include "cli/read/sets.h"

#include "cli/array.h"
#include "cli/message.h"
#include "cli/read/input.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    input in;
    numbering numbers;
    bool is_list;
    array offsets, rows;
    size_t line;
    size_t blank_line; /* the first since the last set, or 0 */
    size_t words;      /* on this line */
    bool empty_set;
    char word[sizeof(excerpt)];
    size_t length;
} reader;

static bool end_word(reader *file)
{
    const size_t length = file->length;
    if (length == 0)
        return true;
    file->word[length] = '\0';
    file->length = 0;
    /* Passing over it would shift every later set's number. */
    if (file->blank_line && !file->is_list)
        return FAIL(
            "%s, line %zu: the line is blank (write - for the empty set, or remove the line)",
            file->in.name, file->blank_line);
    file->empty_set = file->empty_set || (length == 1 && file->word[0] == '-');
    if (++file->words > 1 && file->empty_set)
        return FAIL("%s, line %zu: - is the empty set, and must be alone on its line",
                    file->in.name, file->line);
    if (file->empty_set)
        return true;
    const numbering *numbers = &file->numbers;
    if (strspn(file->word, "0123456789") < length)
        return FAIL("%s, line %zu: \"%s\" is not a %s number", file->in.name, file->line,
                    quote(file->word, length).text, numbers->noun);
    const unsigned long long row = strtoull(file->word, NULL, 10);
    if (row >= numbers->count)
        return FAIL(
            "%s, line %zu: %s %s is out of range, as %s has %zu %ss (%s numbers start at 0)",
            file->in.name, file->line, numbers->noun, file->word, numbers->source, numbers->count,
            numbers->noun, numbers->noun);
    const size_t kept = numbers->dropped ? kept_number(numbers->dropped, (size_t)row) : (size_t)row;
    if (kept == DROPPED)
        return FAIL("%s, line %zu: row %s is incomplete, and has been dropped", file->in.name,
                    file->line, file->word);
    return array_append(&file->rows, &kept, sizeof kept);
}

static bool end_line(reader *file)
{
    const bool blank = file->words == 0;
    if (blank && !file->blank_line)
        file->blank_line = file->line;
    file->line++;
    file->words = 0;
    file->empty_set = false;
    return blank || array_append(&file->offsets, &file->rows.count, sizeof(size_t));
}

static bool parse(reader *file)
{
    bool good = input_start_text(&file->in) &&
                array_append(&file->offsets, &file->rows.count, sizeof(size_t));
    for (char c, previous = 0; good && input_fill(&file->in); previous = c) {
        c = (char)file->in.buffer[file->in.next++];
        if (c == '\r' || (c == '\n' && previous != '\r'))
            good = end_word(file) && end_line(file);
        else if (c == ' ' || c == '\t' || c == ',' || c == ';' || c == '\n')
            good = end_word(file);
        else if (file->length + 1 < sizeof file->word)
            file->word[file->length++] = c;
        else
            good = FAIL("%s, line %zu: \"%s\" is not a %s number", file->in.name, file->line,
                        quote(file->word, file->length).text, file->numbers.noun);
    }
    if (!good || file->in.failed || !end_word(file) || !end_line(file))
        return false;
    return file->offsets.count > 1 || file->is_list || FAIL("%s: there are no sets", file->in.name);
}

static bool read_file(const char *path, numbering numbers, bool is_list, exemplar_sets *sets)
{
    *sets = (exemplar_sets){0};
    reader file = {.numbers = numbers, .is_list = is_list, .line = 1};
    if (!input_open(&file.in, path))
        return false;
    const bool done = parse(&file);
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
