/* Finds the titles and the header of a table of words. */
#include "cli/read/text/words.h"

#include "cli/base/names.h"

bool has_only_words(const head *first, const read_options *options)
{
    bool has_values = options->categories;
    for (const head_record *row = first->records; row < first->records + first->count; row++) {
        if (!row->own.marked && row->numbers > 0)
            return false;
        has_values = has_values || row->values > 0;
    }
    return first->count > 0 && has_values;
}

/* A header's names do not come again in their columns. */
static bool is_header(const head *first, const head_record *row, const read_options *options)
{
    if (options->header != ANSWER_ANY || row->values > 0)
        return options->header == ANSWER_YES;
    if (options->like)
        return options->like->names != NULL;
    for (const head_record *other = row + 1; other < first->records + first->count; other++)
        for (size_t c = 0; c < row->own.count; c++)
            if (row->own.fields[c].length > 0 &&
                span_equals(row->own.fields[c], field_at(&other->own, c)))
                return false;
    return true;
}

/* A title is one field above a full row of several. */
static bool is_title(const head *first, const head_record *row)
{
    const head_record *next = row, *last = first->records + first->count - 1;
    while (next < last && (next->own.filled == 1 || next->own.marked))
        next++;
    return row->own.filled == 1 && next->own.filled > 1 && next < last &&
           next->own.filled >= last->own.filled && (row->own.count == 1 || next->follows_blank);
}

bool read_heading_of_words(const head *first, const reading *file, lines *source)
{
    layout *columns = file->columns;
    const head_record *row = first->records;
    for (; row + 1 < first->records + first->count &&
           (row->own.marked || (!file->options->skips && is_title(first, row)));
         row++) {
        if (row->own.marked)
            listing_add_number(&source->comments, row->line);
        else
            note("%s: line %zu is taken for a title, and passed over", file->in.name, row->line);
        source->number = row->last_line;
    }
    if (row->own.count > MOST_COLUMNS)
        return FAIL("%s: there are more than %zu columns, which is the limit", file->in.name,
                    MOST_COLUMNS);
    if (!layout_init(columns, row->own.count))
        return false;
    if (!is_header(first, row, file->options))
        return true;
    source->number = row->last_line;
    columns->header = copy_text(row->own.text.text, row->own.text.length);
    bool done = columns->header && layout_init_names(columns);
    for (size_t c = 0; done && c < columns->width; c++)
        done = (columns->names[c] =
                    name_as_utf8(row->own.fields[c].text, row->own.fields[c].length)) != NULL;
    return done;
}
