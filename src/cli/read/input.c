/* Reads files and pipes, and inflates those that are gzipped. */
#include "cli/read/input.h"

#include "cli/interrupt.h"
#include "cli/message.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* Enough to tell a format. */
enum { START_BYTES = 8, POLL_MILLISECONDS = 100, GZIP_WINDOW = 16 + MAX_WBITS };

const char *input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

/* Returns 0 at the end, or after a failure. */
static size_t read_raw(input *in, unsigned char *to, size_t room)
{
    struct pollfd source = {in->descriptor, POLLIN, 0};
    ssize_t count = -1;
    while (count < 0 && !interrupted()) {
        const int ready = poll(&source, 1, POLL_MILLISECONDS);
        count = ready > 0 ? read(in->descriptor, to, room) : -1;
        if (count < 0 && ready != 0 && errno != EINTR && errno != EAGAIN) {
            in->failed = !FAIL("%s: %s", in->name, strerror(errno));
            return 0;
        }
    }
    /* Ctrl-C ends the writer too, perhaps within a row. */
    in->failed = in->stopped = count <= 0 && interrupted();
    return count > 0 ? (size_t)count : 0;
}

static size_t refuse_gzip(input *in, const char *state)
{
    in->failed = in->failed ||
                 !FAIL("%s: the gzip data is %s (copy or download the file again)", in->name, state);
    return 0;
}

/* A gzip file is any number of members, and perhaps zeros after them. */
static size_t read_inflated(input *in, unsigned char *to, size_t room)
{
    z_stream *gzip = &in->gzip;
    gzip->next_out = to;
    gzip->avail_out = (uInt)room;
    while (gzip->avail_out == room) {
        for (; in->coding == BETWEEN_MEMBERS && gzip->avail_in > 0 && !*gzip->next_in; gzip->next_in++)
            gzip->avail_in--;
        const int code = inflate(gzip, Z_NO_FLUSH);
        if (code == Z_STREAM_END) {
            in->coding = BETWEEN_MEMBERS;
            inflateReset(gzip);
        } else if (code == Z_OK) {
            in->coding = IN_MEMBER;
        } else if (code == Z_BUF_ERROR) {
            gzip->next_in = in->packed;
            gzip->avail_in = (uInt)read_raw(in, in->packed, sizeof in->packed);
            if (gzip->avail_in == 0)
                return in->coding == IN_MEMBER ? refuse_gzip(in, "cut short") : 0;
        } else {
            return refuse_gzip(in, "damaged");
        }
    }
    return room - gzip->avail_out;
}

/* Adds to the buffer, and returns whether there was more. */
static bool extend(input *in)
{
    const size_t count = (in->coding == PLAIN ? read_raw : read_inflated)(in, in->buffer + in->end,
                                                                          INPUT_BUFFER - in->end);
    in->end += count;
    in->ended = count == 0;
    return count > 0;
}

static void read_start(input *in)
{
    while (in->end < START_BYTES && extend(in))
        continue;
}

bool input_open(input *in, const char *path)
{
    in->name = input_name(path);
    in->failed = in->stopped = false;
    in->coding = PLAIN;
    in->next = in->end = 0;
    in->descriptor = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (in->descriptor < 0)
        return FAIL("%s: %s", in->name, strerror(errno));
    read_start(in);
    if (!in->failed && input_skip(in, "\x1f\x8b")) {
        in->gzip = (z_stream){.next_in = memcpy(in->packed, in->buffer, in->end),
                              .avail_in = (uInt)in->end};
        in->next = in->end = 0;
        in->coding = IN_MEMBER;
        in->failed = inflateInit2(&in->gzip, GZIP_WINDOW) != Z_OK && !FAIL("out of memory");
        if (!in->failed)
            read_start(in);
    }
    if (in->failed)
        input_close(in);
    return !in->failed;
}

void input_close(input *in)
{
    if (in->coding != PLAIN)
        inflateEnd(&in->gzip);
    close(in->descriptor);
}

bool input_fill(input *in)
{
    if (in->next < in->end || in->failed || in->ended)
        return in->next < in->end;
    in->next = in->end = 0;
    return extend(in);
}

size_t input_read(input *in, void *to, size_t bytes)
{
    size_t done = 0;
    while (done < bytes && input_fill(in)) {
        const size_t step = bytes - done < in->end - in->next ? bytes - done : in->end - in->next;
        memcpy((char *)to + done, in->buffer + in->next, step);
        in->next += step;
        done += step;
    }
    return done;
}

bool input_skip(input *in, const char *prefix)
{
    const size_t length = strlen(prefix);
    if (in->end - in->next < length || memcmp(in->buffer + in->next, prefix, length) != 0)
        return false;
    in->next += length;
    return true;
}

bool input_start_text(input *in)
{
    if (input_skip(in, "\xff\xfe") || input_skip(in, "\xfe\xff"))
        return FAIL("%s: the text is UTF-16 (save it as UTF-8)", in->name);
    input_skip(in, "\xef\xbb\xbf");
    return true;
}
