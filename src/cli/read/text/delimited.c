/* Reads text with separators. Its head tells how, and then all its lines are read that way. */
#include "cli/read/batch/readers.h"
#include "cli/read/columns/settle.h"
#include "cli/read/input/number.h"
#include "cli/read/text/heading.h"
#include "cli/read/text/rows.h"
#include "cli/read/text/survey.h"
#include "cli/read/text/words.h"

/* The numbers of the head vote. If none of them is clear, the first that has a mark decides later.
 */
static void find_mark(const head *first, size_t before, layout *columns)
{
    size_t votes[SAYS_EITHER + 1] = {0};
    for (const head_record *row = first->records; row < first->records + first->count; row++)
        for (const layout_field *field = columns->fields;
             field < columns->fields + columns->field_count; field++)
            if (row->line > before && !row->own.marked && field->form == FORM_PLAIN &&
                columns->roles[field->first] == ROLE_USED &&
                columns->kinds[field->first] == KIND_NUMBER)
                votes[evidence_of(field_at(&row->own, field->source))]++;
    if (votes[SAYS_POINT] + votes[SAYS_COMMA] > 0)
        columns->mark = votes[SAYS_COMMA] > votes[SAYS_POINT] ? ',' : '.';
}

static bool split_head(const reading *file, lines *text, head *first)
{
    const read_options *options = file->options;
    if (options->separator)
        return head_split(first, text, options->separator, options->comments);
    const layout *like = options->like;
    const bool decimal_commas =
        options->mark == ',' || (like && like->mark == ',' && like->separator != ',');
    const char usual = (char)(like && like->separator == ' ' ? ' ' : ';');
    return head_guess(first, text, (char)(decimal_commas ? usual : 0), options->comments) &&
           (!options->categories || head_prefer_even(first, text, options->comments));
}

static bool find_layout(reading *file, lines *text)
{
    const read_options *options = file->options;
    layout *columns = file->columns;
    head first = {0};
    bool done = split_head(file, text, &first);
    columns->format = FORMAT_TEXT;
    columns->separator = first.separator;
    done = done && (first.count > 0 || !file->in.stopped) &&
           (has_only_words(&first, options) ? read_heading_of_words : read_heading)(&first, file,
                                                                                    text) &&
           (!needs_facts(options) || survey_table(file, text)) && settle_columns(file);
    if (done && !columns->mark)
        find_mark(&first, text->number, columns);
    if (done && !columns->mark && options->like && options->like->separator == columns->separator)
        columns->mark = options->like->mark;
    head_free(&first);
    return done;
}

static split_state split_at_separators(void *splitting, span line, record *whole)
{
    return split_line(splitting, line, whole);
}

bool read_delimited(reading *file, lines *text)
{
    if (!find_layout(file, text))
        return false;
    splitter splitting;
    splitter_init(&splitting, file->columns->separator, file->options->comments);
    const bool done = rows_read(file, text, split_at_separators, &splitting);
    splitter_free(&splitting);
    return done;
}
