/* The bytes of a file or of standard input, gzipped or not. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <zlib.h>

enum { INPUT_BUFFER = 65536 };

typedef struct {
    const char *name; /* for messages */
    gzFile file;
    bool failed; /* a read failed, and has been complained of */
    size_t next, end;
    unsigned char buffer[INPUT_BUFFER];
} input;

/* What messages call the file at `path`, where "-" is standard input. */
const char *input_name(const char *path);

/* Leaves the file's start in the buffer, for telling its format. */
bool input_open(input *in, const char *path);
void input_close(input *in);

/* Makes sure that the buffer holds an unread byte. False at the end, or after a failure. */
bool input_fill(input *in);

/* Returns how many bytes it read, which is fewer only at the end or after a failure. */
size_t input_read(input *in, void *to, size_t bytes);

/* Passes over `prefix` if the unread part of the buffer starts with it. */
bool input_skip(input *in, const char *prefix);

/* Passes over UTF-8's byte-order mark, and refuses UTF-16. */
bool input_start_text(input *in);

#endif
