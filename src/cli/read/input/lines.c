/* Cuts a text into lines. A line that lies within the input's buffer is given where it is, and only
 * the head's lines are copied. */
#include "cli/read/input/lines.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_HEAD_LINES = 4, MOST_HEAD_LINES = 10000, HEAD_BYTES = 1 << 20 };

static bool read_line(lines *text, span *line)
{
    input *in = text->in;
    text->line.count = 0;
    while (!text->failed && input_fill(in)) {
        if (text->after_return && in->buffer[in->next] == '\n')
            in->next++;
        const char *start = (const char *)in->buffer + in->next;
        const size_t length = strcspn(start, "\r\n");
        const bool ends = in->next + length < in->end;
        in->next += length + ends;
        text->after_return = start[length] == '\r';
        if (ends && start[length] == '\0')
            text->failed =
                !FAIL("%s, line %zu: this is not text, nor a binary format that is known "
                      "(--format names a format)",
                      in->name, text->number + 1);
        else if (text->line.count + length > text->longest)
            text->failed = !FAIL("%s, line %zu: the line is longer than 64 MiB, which is the limit",
                                 in->name, text->number + 1);
        else if (!ends || text->line.count > 0)
            text->failed = !array_extend(&text->line, start, length, 1);
        *line =
            text->line.count ? (span){text->line.data, text->line.count} : (span){start, length};
        if (ends)
            return !text->failed;
    }
    return !text->failed && !in->failed && text->line.count > 0;
}

static bool add_to_head(lines *text, span line)
{
    char *copy = copy_text(line.text, line.length);
    if (copy && array_append(&text->head, &(span){copy, line.length}, sizeof(span)))
        return true;
    free(copy);
    return false;
}

static void drop_head(lines *text)
{
    for (size_t i = 0; i < text->head.count; i++)
        free((void *)head_line(text, i).text);
    text->head.count = 0;
}

bool lines_next_head(lines *text)
{
    drop_head(text);
    text->skipped = text->number;
    span line;
    for (size_t filled = 0, bytes = 0;
         filled < text->head_lines && (bytes < HEAD_BYTES || filled < FEWEST_HEAD_LINES) &&
         text->head.count < MOST_HEAD_LINES && read_line(text, &line);
         text->number++) {
        if (!add_to_head(text, line))
            return false;
        filled += line.length > 0 && !strchr("#%", line.text[0]) && !span_starts(line, "//");
        bytes += line.length;
    }
    text->number = text->skipped;
    /* What came before Ctrl-C is still read. */
    return !text->failed && (!text->in->failed || text->in->stopped);
}

bool lines_open(lines *text, input *in, size_t skip, size_t longest, size_t head_lines)
{
    *text = (lines){in, longest, head_lines};
    for (span line; text->number < skip && read_line(text, &line);)
        text->number++;
    return lines_next_head(text);
}

void lines_close(lines *text)
{
    drop_head(text);
    free(text->head.data);
    free(text->line.data);
}

static bool preview_file(const lines *text, bool (*visit)(void *, span, size_t), void *context)
{
    input *in = allocate_zeros(1, sizeof *in);
    const bool is_open = in && input_open(in, text->in->name);
    lines again = {0};
    bool done = is_open && input_start_text(in) &&
                lines_open(&again, in, text->skipped, text->longest, text->head_lines);
    for (span line; done && lines_next(&again, &line);)
        done = visit(context, line, again.number);
    done = done && lines_ended_well(&again);
    lines_close(&again);
    if (is_open)
        input_close(in);
    free(in);
    return done;
}

bool lines_preview(lines *text, bool (*visit)(void *context, span line, size_t number),
                   void *context)
{
    if (text->in->can_reopen)
        return preview_file(text, visit, context);
    const size_t number = text->number;
    bool done = true;
    text->number = text->skipped + text->head.count;
    for (span line; done && read_line(text, &line); text->number++)
        done = add_to_head(text, line);
    text->number = number;
    for (size_t i = 0; done && i < text->head.count; i++)
        done = visit(context, head_line(text, i), text->skipped + i + 1);
    return done && !text->failed && (!text->in->failed || text->in->stopped);
}

bool lines_next(lines *text, span *line)
{
    if (text->number - text->skipped < text->head.count)
        *line = head_line(text, text->number - text->skipped);
    else if (!read_line(text, line))
        return false;
    text->number++;
    return true;
}
