/* Reads files and pipes, with zlib for gzip and iconv for UTF-16. It never needs to seek in a pipe,
 * since a format is told from the first bufferful. */
#include "cli/read/input/input.h"

#include "cli/base/interrupt.h"
#include "cli/base/message.h"
#include "cli/base/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define GZIP_MAGIC "\x1f\x8b"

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
    in->failed = in->failed || !FAIL("%s: the gzip data is %s (copy or download the file again)",
                                     in->name, state);
    return 0;
}

/* A gzip file is any number of members, and perhaps zeros after them. */
static size_t read_inflated(input *in, unsigned char *to, size_t room)
{
    z_stream *gzip = &in->gzip;
    gzip->next_out = to;
    gzip->avail_out = (uInt)room;
    while (gzip->avail_out == room) {
        for (; in->coding == BETWEEN_MEMBERS && gzip->avail_in > 0 && !*gzip->next_in;
             gzip->next_in++)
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

static size_t read_bytes(input *in, unsigned char *to, size_t room)
{
    if (in->produce) {
        in->failed = in->stopped = interrupted();
        return in->failed ? 0 : in->produce(in->context, to, room);
    }
    return (in->coding == PLAIN ? read_raw : read_inflated)(in, to, room);
}

static size_t read_wide(input *in, unsigned char *to, size_t room)
{
    for (;;) {
        char *from = in->wide, *out = (char *)to;
        size_t left = room;
        const bool valid =
            iconv(in->converter, &from, &in->wide_count, &out, &left) != (size_t)-1 ||
            errno != EILSEQ;
        memmove(in->wide, from, in->wide_count);
        if (left < room)
            return room - left;
        const size_t count = valid ? read_bytes(in, (unsigned char *)in->wide + in->wide_count,
                                                sizeof in->wide - in->wide_count)
                                   : 0;
        if (count == 0 && in->wide_count > 0 && !in->failed)
            in->failed =
                !FAIL("%s: the UTF-16 text is %s", in->name, valid ? "cut short" : "damaged");
        if (count == 0)
            return 0;
        in->wide_count += count;
    }
}

/* Adds to the buffer, and returns whether there was more. */
static bool extend(input *in)
{
    const size_t count =
        (in->is_wide ? read_wide : read_bytes)(in, in->buffer + in->end, INPUT_BUFFER - in->end);
    in->end += count;
    in->buffer[in->end] = 0;
    in->ended = count == 0;
    return count > 0;
}

void input_peek(input *in, size_t bytes)
{
    while (in->end < bytes && in->end < INPUT_BUFFER && !in->ended && extend(in))
        continue;
}

uint64_t input_left(const input *in)
{
    struct stat file;
    const off_t at = lseek(in->descriptor, 0, SEEK_CUR);
    if (in->coding != PLAIN || in->produce || at < 0 || fstat(in->descriptor, &file) != 0 ||
        !S_ISREG(file.st_mode) || file.st_size < at)
        return UINT64_MAX;
    return (uint64_t)(file.st_size - at) + (in->end - in->next);
}

bool input_open(input *in, const char *path)
{
    in->name = input_name(path);
    in->failed = in->stopped = in->ended = in->is_wide = false;
    in->coding = PLAIN;
    in->produce = NULL;
    in->next = in->end = 0;
    in->descriptor = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (in->descriptor < 0)
        return FAIL("%s: %s", in->name, strerror(errno));
    struct stat file;
    in->can_reopen = in->name == path && fstat(in->descriptor, &file) == 0 && S_ISREG(file.st_mode);
    input_peek(in, START_BYTES);
    if (!in->failed && input_skip(in, GZIP_MAGIC)) {
        in->gzip = (z_stream){.next_in = memcpy(in->packed, in->buffer, in->end),
                              .avail_in = (uInt)in->end};
        in->next = in->end = 0;
        in->ended = false;
        in->coding = IN_MEMBER;
        in->failed = inflateInit2(&in->gzip, GZIP_WINDOW) != Z_OK && !FAIL("out of memory");
        if (!in->failed)
            input_peek(in, START_BYTES);
    }
    if (in->failed)
        input_close(in);
    return !in->failed;
}

bool input_open_plain(input *in, const char *path)
{
    unsigned char start[2] = {0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool plain =
        read(descriptor, start, sizeof start) >= 0 && memcmp(start, GZIP_MAGIC, sizeof start) != 0;
    close(descriptor);
    return plain && input_open(in, path);
}

void input_close(input *in)
{
    if (in->coding != PLAIN)
        inflateEnd(&in->gzip);
    if (in->is_wide)
        iconv_close(in->converter);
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

bool input_pass(input *in, uint64_t bytes)
{
    const size_t held = in->end - in->next;
    in->next += bytes < held ? (size_t)bytes : held;
    if (bytes > held && lseek(in->descriptor, (off_t)(bytes - held), SEEK_CUR) < 0)
        in->failed = !FAIL("%s: %s", in->name, strerror(errno));
    return !in->failed;
}

bool input_skip(input *in, const char *prefix)
{
    const size_t length = strlen(prefix);
    if (in->end - in->next < length || memcmp(in->buffer + in->next, prefix, length) != 0)
        return false;
    in->next += length;
    return true;
}

void input_redirect(input *in, size_t (*produce)(void *, unsigned char *, size_t), void *context)
{
    in->produce = produce;
    in->context = context;
    in->next = in->end = 0;
    in->ended = false;
}

bool input_as_path(input *in, descriptor_path *path)
{
    snprintf(path->text, sizeof path->text, "/dev/fd/%d", in->descriptor);
    if (input_left(in) != UINT64_MAX)
        return true;
    FILE *copy = temporary_open();
    if (!copy)
        return false;
    bool done = true;
    for (; done && input_fill(in); in->next = in->end)
        done = fwrite(in->buffer + in->next, in->end - in->next, 1, copy) == 1;
    done = (done && fflush(copy) == 0 && dup2(fileno(copy), in->descriptor) >= 0) ||
           temporary_complain();
    fclose(copy);
    return done && !in->failed;
}

/* Without a mark, UTF-16 shows in the zeros of its first ASCII characters. */
static const char *wide_encoding(input *in)
{
    const unsigned char *start = in->buffer;
    if (input_skip(in, "\xff\xfe") ||
        (in->end >= 4 && start[0] && !start[1] && start[2] && !start[3]))
        return "UTF-16LE";
    if (input_skip(in, "\xfe\xff") ||
        (in->end >= 4 && !start[0] && start[1] && !start[2] && start[3]))
        return "UTF-16BE";
    return NULL;
}

bool input_start_text(input *in)
{
    const char *encoding = wide_encoding(in);
    if (!encoding) {
        input_skip(in, "\xef\xbb\xbf");
        return true;
    }
    in->converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)in->converter == -1)
        return FAIL("%s: this system cannot convert %s (save the text as UTF-8)", in->name,
                    encoding);
    in->is_wide = true;
    in->ended = false;
    in->wide_count = in->end - in->next;
    memcpy(in->wide, in->buffer + in->next, in->wide_count);
    in->next = in->end = 0;
    return true;
}
