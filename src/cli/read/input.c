/* Reads files through zlib, which passes plain ones on as they are. */
#include "cli/read/input.h"

#include "cli/message.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

const char *input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

bool input_open(input *in, const char *path)
{
    in->name = input_name(path);
    in->failed = false;
    in->next = in->end = 0;
    in->file = strcmp(path, "-") == 0 ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path, "rb");
    if (!in->file)
        return FAIL("%s: %s", in->name, strerror(errno));
    gzbuffer(in->file, INPUT_BUFFER);
    if (!input_fill(in) && in->failed)
        input_close(in);
    return !in->failed;
}

void input_close(input *in)
{
    gzclose(in->file);
}

bool input_fill(input *in)
{
    if (in->next < in->end || in->failed)
        return !in->failed;
    const int count = gzread(in->file, in->buffer, INPUT_BUFFER);
    int code;
    gzerror(in->file, &code);
    if (code == Z_ERRNO)
        complain("%s: %s", in->name, strerror(errno));
    else if (code != Z_OK)
        complain("%s: the gzip data is %s (copy or download the file again)", in->name,
                 code == Z_BUF_ERROR ? "cut short" : "damaged");
    in->failed = code != Z_OK;
    in->next = 0;
    in->end = count > 0 && !in->failed ? (size_t)count : 0;
    return in->end > 0;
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
