/* The lines of a text, whether they end in LF, CRLF or CR. The first few can be read many times. */
#ifndef CLI_LINES_H
#define CLI_LINES_H

#include "cli/array.h"
#include "cli/read/input.h"

#define LONGEST_LINE ((size_t)64 << 20)

typedef struct {
    const char *text;
    size_t length;
} span;

typedef struct {
    input *in;
    array head; /* of spans, which it owns */
    array line;
    size_t skipped; /* the lines before the head */
    size_t number;  /* of the last line given, from 1 */
    bool after_return, failed;
} lines;

/* Passes over so many lines, and reads the head: 200 lines that are not empty, or fewer if they are
 * very long. Call lines_close() whether or not this succeeds. */
bool lines_open(lines *text, input *in, size_t skip);
void lines_close(lines *text);

/* Gives the line after line `number`, until the next call. False at the end, or after a failure. */
bool lines_next(lines *text, span *line);

#endif
