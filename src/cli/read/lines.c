/* The lines of a text. */
#include "cli/read/lines.h"

#include "cli/message.h"

#include <stdlib.h>
#include <string.h>

enum { HEAD_LINES = 200, FEWEST_HEAD_LINES = 4, MOST_HEAD_LINES = 10000, HEAD_BYTES = 1 << 20 };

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
            text->failed = !FAIL("%s, line %zu: this is not text, nor .npy, IDX, .fvecs or .bvecs "
                                 "(--format names a format)",
                                 in->name, text->number + 1);
        else if (text->line.count + length > LONGEST_LINE)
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

bool lines_open(lines *text, input *in, size_t skip)
{
    *text = (lines){in};
    span line;
    while (text->number < skip && read_line(text, &line))
        text->skipped = ++text->number;
    for (size_t filled = 0, bytes = 0;
         filled < HEAD_LINES && (bytes < HEAD_BYTES || filled < FEWEST_HEAD_LINES) &&
         text->head.count < MOST_HEAD_LINES && read_line(text, &line);
         text->number++) {
        char *copy = copy_text(line.text, line.length);
        if (!copy || !array_append(&text->head, &(span){copy, line.length}, sizeof(span))) {
            free(copy);
            return false;
        }
        filled += line.length > 0 && copy[0] != '#';
        bytes += line.length;
    }
    text->number = text->skipped;
    /* What came before Ctrl-C is still read. */
    return !text->failed && (!in->failed || in->stopped);
}

void lines_close(lines *text)
{
    for (size_t i = 0; i < text->head.count; i++)
        free((void *)((span *)text->head.data)[i].text);
    free(text->head.data);
    free(text->line.data);
}

bool lines_next(lines *text, span *line)
{
    if (text->number - text->skipped < text->head.count)
        *line = ((const span *)text->head.data)[text->number - text->skipped];
    else if (!read_line(text, line))
        return false;
    text->number++;
    return true;
}
