/* Reads text with separators. Its head tells how, and then all its lines are read that way. */
#include "cli/message.h"
#include "cli/read/heading.h"
#include "cli/read/number.h"
#include "cli/read/rows.h"

#include <string.h>

/* The numbers of the head vote. If none of them is clear, the first that has a mark decides later.
 */
static void find_mark(const head *first, size_t before, layout *columns)
{
    size_t votes[SAYS_EITHER + 1] = {0};
    for (const head_record *row = first->records; row < first->records + first->count; row++)
        for (size_t c = 0; c < columns->width && c < row->own.count; c++)
            if (row->line > before && !row->own.marked && columns->roles[c] == ROLE_USED)
                votes[evidence_of(row->own.fields[c])]++;
    if (votes[SAYS_POINT] + votes[SAYS_COMMA] > 0)
        columns->mark = votes[SAYS_COMMA] > votes[SAYS_POINT] ? ',' : '.';
}

static bool split_head(const reading *file, const lines *text, size_t *skip, head *first)
{
    const read_options *options = file->options;
    const span *line = text->head.data;
    char separator = options->separator;
    /* Excel's way to name the separator. */
    if (text->head.count > 0 && line->length == 5 && memcmp(line->text, "sep=", 4) == 0) {
        separator = (char)(separator ? separator : line->text[4]);
        ++*skip;
    }
    if (separator)
        return head_split(first, text, *skip, separator);
    const layout *like = options->like;
    const bool decimal_commas =
        options->mark == ',' || (like && like->mark == ',' && like->separator != ',');
    const char usual = (char)(like && like->separator == ' ' ? ' ' : ';');
    return head_guess(first, text, *skip, (char)(decimal_commas ? usual : 0));
}

static bool find_layout(const reading *file, lines *text)
{
    const read_options *options = file->options;
    layout *columns = file->columns;
    head first = {0};
    bool done = split_head(file, text, &text->number, &first);
    columns->is_text = true;
    columns->separator = first.separator;
    columns->mark = options->mark;
    done = done && (first.count > 0 || !file->in.stopped) &&
           read_heading(&first, options, file->in.name, columns, &text->number) &&
           layout_settle(columns, options, file->in.name);
    if (done && !columns->mark)
        find_mark(&first, text->number, columns);
    if (done && !columns->mark && options->like && options->like->separator == columns->separator)
        columns->mark = options->like->mark;
    head_free(&first);
    return done;
}

static bool read_rows(row_builder *rows, lines *text, splitter *splitting)
{
    const input *in = text->in;
    for (span line; lines_next(text, &line);) {
        record whole;
        if (!splitting->open)
            rows->line = text->number;
        const split_state state = split_line(splitting, line, &whole);
        if (state == RECORD_TOO_LONG)
            return FAIL(
                "%s, line %zu: a field is longer than 1 MiB, which is the limit (is a quote "
                "left open?)",
                in->name, rows->line);
        if (state == RECORD_FAILED || (state == RECORD_WHOLE && !rows_take(rows, &whole)))
            return false;
    }
    if (text->failed || (in->failed && !in->stopped))
        return false;
    if (splitting->open && !in->stopped)
        return FAIL("%s, line %zu: a quote is still open at the end of the file", in->name,
                    rows->line);
    return rows_flush(rows) && !in->stopped && rows_check_columns(rows);
}

bool read_delimited(reading *file)
{
    lines text;
    row_builder rows = {0};
    bool done = lines_open(&text, &file->in, file->options->skip) && find_layout(file, &text) &&
                rows_init(&rows, file);
    if (done) {
        splitter splitting;
        splitter_init(&splitting, file->columns->separator);
        done = read_rows(&rows, &text, &splitting);
        splitter_free(&splitting);
    }
    rows_free(&rows);
    lines_close(&text);
    return done;
}
