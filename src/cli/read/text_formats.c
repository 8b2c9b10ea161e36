/* Tells the format of a text from its first lines, and hands it to its reader. The formats that
 * announce themselves are tried first, and a table with separators is what is left. */
#include "cli/read/batch/readers.h"

/* On a pipe, so many lines tell what the columns of a mixed stream are. */
enum { MIXED_HEAD_LINES = 2048 };

static bool is_comment_or_blank(span line)
{
    line = span_after(line, 0);
    return line.length == 0 || line.text[0] == '%';
}

/* The comments before ARFF's declarations can be longer than any head. */
static bool pass_preamble(lines *text)
{
    for (;;) {
        size_t count = 0;
        while (count < text->head.count && is_comment_or_blank(head_line(text, count)))
            count++;
        if (count < text->head.count || !input_fill(text->in))
            return true;
        for (size_t i = 0; i < count; i++)
            if (head_line(text, i).length > 0)
                listing_add_number(&text->comments, text->skipped + i + 1);
        text->number += count;
        if (!lines_next_head(text))
            return false;
    }
}

/* Excel names the separator in a line of its own. */
static bool read_table(reading *file, lines *text)
{
    const read_options *given = file->options;
    read_options options = *given;
    if (text->head.count > 0 && head_line(text, 0).length == 5 &&
        span_starts(head_line(text, 0), "sep=")) {
        options.separator =
            (char)(given->separator ? given->separator : head_line(text, 0).text[4]);
        text->number++;
    }
    file->options = &options;
    bool is_triangle = false;
    const bool done =
        read_if_triangle(file, text, &is_triangle) && (is_triangle || read_delimited(file, text));
    file->options = given;
    return done;
}

static bool read_by_format(reading *file, lines *text)
{
    const file_format named = file->options->format;
    if (named == FORMAT_JSON_LINES || (named == FORMAT_ANY && is_json_lines(text)))
        return read_json_lines(file, text);
    if (named == FORMAT_FPS || (named == FORMAT_ANY && is_fps(text)))
        return read_fps(file, text);
    if (named == FORMAT_LIBSVM || (named == FORMAT_ANY && is_libsvm(text)))
        return read_libsvm(file, text);
    if (is_arff(text))
        return read_arff(file, text);
    if (is_tsplib(text))
        return read_tsplib(file, text);
    return is_phylip(text) ? read_phylip(file, text) : read_table(file, text);
}

bool read_text(reading *file)
{
    const read_options *options = file->options;
    lines text;
    file->columns->is_text = true;
    file->columns->mark = options->mark;
    const bool done = lines_open(&text, &file->in, options->skip, LONGEST_LINE,
                                 options->categories ? MIXED_HEAD_LINES : HEAD_LINES) &&
                      (options->comments == ANSWER_NO || pass_preamble(&text)) &&
                      read_by_format(file, &text);
    if (done)
        listing_note(&text.comments, file->in.name,
                     options->is_data && file->columns->format == FORMAT_TEXT && !options->comments
                         ? "comments are passed over (--comments no reads them as rows)"
                         : "comments are passed over",
                     "line");
    lines_close(&text);
    return done;
}
