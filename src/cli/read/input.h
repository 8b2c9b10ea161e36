/* The bytes of a file or of standard input, gzipped or not. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <zlib.h>

enum { INPUT_BUFFER = 65536 };

typedef struct {
    const char *name; /* for messages */
    int descriptor;
    bool failed;  /* a read failed, and has been complained of unless it was stopped */
    bool stopped; /* by Ctrl-C */
    bool ended;   /* a terminal would wait for more after its end */
    enum { PLAIN, BETWEEN_MEMBERS, IN_MEMBER } coding;
    z_stream gzip;
    unsigned char packed[INPUT_BUFFER];
    size_t next, end;
    unsigned char buffer[INPUT_BUFFER];
} input;

/* What messages call the file at `path`, where "-" is standard input. */
const char *input_name(const char *path);

/* Leaves the file's start in the buffer, for telling its format. After a failure it is closed. */
bool input_open(input *in, const char *path);
void input_close(input *in);

/* Makes sure that the buffer holds an unread byte. False at the end, or after a failure. It
 * waits for no more than one, so a slow pipe's rows are taken as they come. */
bool input_fill(input *in);

/* Returns how many bytes it read, which is fewer only at the end or after a failure. */
size_t input_read(input *in, void *to, size_t bytes);

/* Passes over `prefix` if the unread part of the buffer starts with it. */
bool input_skip(input *in, const char *prefix);

/* Passes over UTF-8's byte-order mark, and refuses UTF-16. */
bool input_start_text(input *in);

#endif
