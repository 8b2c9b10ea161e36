/* The lines of a text, whether they end in LF, CRLF or CR. The first few, its head, can be read
 * many times, so that a reader can tell the format before it takes them. */
#ifndef CLI_READ_INPUT_LINES_H
#define CLI_READ_INPUT_LINES_H

#include "cli/base/array.h"
#include "cli/base/message.h"
#include "cli/base/span.h"
#include "cli/read/input/input.h"

#define LONGEST_LINE ((size_t)64 << 20)

enum { HEAD_LINES = 200 };

typedef struct {
    input *in;
    size_t longest; /* bytes of a line */
    size_t head_lines;
    array head; /* of spans, which it owns */
    array line;
    size_t skipped; /* the lines before the head */
    size_t number;  /* of the last line given, from 1 */
    bool after_return, failed;
    listing comments; /* the lines that readers have passed over as such */
} lines;

/* Passes over so many lines, and reads the head: so many lines that are neither empty nor start
 * like a comment, or fewer if they are very long. Call lines_close() whether or not this succeeds.
 */
bool lines_open(lines *text, input *in, size_t skip, size_t longest, size_t head_lines);
void lines_close(lines *text);

/* Once the whole head has been given, reads the lines that follow as a new head. */
bool lines_next_head(lines *text);

static inline span head_line(const lines *text, size_t i)
{
    return ((const span *)text->head.data)[i];
}

/* Gives the line after line `number`, until the next call. False at the end, or after a failure. */
bool lines_next(lines *text, span *line);

/* Whether the lines have ended for any other reason than a failure or Ctrl-C. */
static inline bool lines_ended_well(const lines *text)
{
    return !text->failed && !text->in->failed;
}

/* Shows `visit` every line from the head's first to the text's last, and leaves them all to be
 * read. A file is opened once more for that; a pipe's lines are held in memory. */
bool lines_preview(lines *text, bool (*visit)(void *context, span line, size_t number),
                   void *context);

#endif
