/* The bytes of a file or of standard input, unpacked if it is gzipped, and in UTF-8 if it is
 * UTF-16. The readers see only the buffer, and so need know of neither. */
#ifndef CLI_READ_INPUT_INPUT_H
#define CLI_READ_INPUT_INPUT_H

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zlib.h>

enum { INPUT_BUFFER = 65536 };

typedef struct {
    const char *name; /* for messages */
    int descriptor;
    bool can_reopen; /* it is a regular file, and `name` is its path */
    bool failed;     /* a read failed, and has been complained of unless it was stopped */
    bool stopped;    /* by Ctrl-C */
    bool ended;      /* a terminal would wait for more after its end */
    size_t (*produce)(void *context, unsigned char *to, size_t room); /* see input_redirect() */
    void *context;
    enum { PLAIN, BETWEEN_MEMBERS, IN_MEMBER } coding;
    z_stream gzip;
    unsigned char packed[INPUT_BUFFER];
    bool is_wide; /* it is UTF-16 */
    iconv_t converter;
    size_t wide_count;
    char wide[INPUT_BUFFER];
    size_t next, end;
    unsigned char buffer[INPUT_BUFFER + 1]; /* a zero follows the end */
} input;

/* What messages call the file at `path`, where "-" is standard input. */
const char *input_name(const char *path);

/* Leaves the file's start in the buffer, for telling its format. After a failure it is closed. */
bool input_open(input *in, const char *path);
void input_close(input *in);

/* The same, but it fails without a word if the file cannot be read or is gzipped. */
bool input_open_plain(input *in, const char *path);

/* Makes sure that the buffer holds an unread byte. False at the end, or after a failure. It
 * waits for no more than one, so a slow pipe's rows are taken as they come. */
bool input_fill(input *in);

/* Reads on until the buffer holds so many of the file's first bytes, or is full, or the file ends.
 */
void input_peek(input *in, size_t bytes);

/* How many bytes are still to come, or UINT64_MAX if that is not known. */
uint64_t input_left(const input *in);

/* Returns how many bytes it read, which is fewer only at the end or after a failure. */
size_t input_read(input *in, void *to, size_t bytes);

/* Passes over so many bytes, no more than input_left() knows of, without reading them. */
bool input_pass(input *in, uint64_t bytes);

/* Passes over `prefix` if the unread part of the buffer starts with it. */
bool input_skip(input *in, const char *prefix);

/* From here on the bytes come from `produce`, as those of an array within the file. It returns 0 at
 * the end, and sets `failed` if that is why. */
void input_redirect(input *in, size_t (*produce)(void *, unsigned char *, size_t), void *context);

/* A path to the whole file, for a library that must seek in it, and that could take the real name
 * for a pattern or an address. A pipe or gzipped data is first copied to a temporary file. Nothing
 * may have been read yet. The path lasts until the input is closed. */
typedef struct {
    char text[32];
} descriptor_path;
bool input_as_path(input *in, descriptor_path *path);

/* Passes over a byte-order mark. From here on, UTF-16 comes as UTF-8. */
bool input_start_text(input *in);

#endif
