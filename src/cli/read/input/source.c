/* Reads a small text file whole. It goes through input.h, so pipes and gzip work. */
#include "cli/read/input/source.h"

#include "cli/base/array.h"
#include "cli/base/message.h"
#include "cli/read/input/input.h"

#include <string.h>

enum { MOST_BYTES = 1 << 20 };

static bool read_all(input *in, char *text)
{
    const size_t bytes = input_read(in, text, MOST_BYTES + 1);
    if (in->failed)
        return false;
    if (bytes > MOST_BYTES)
        return FAIL("%s: this is longer than 1 MiB, the limit for source code", in->name);
    return strlen(text) == bytes || FAIL("%s: this is not text", in->name);
}

bool text_read(const char *path, char **text)
{
    input in;
    *text = allocate_zeros(MOST_BYTES + 2, 1);
    if (!*text || !input_open(&in, path))
        return false;
    const bool done = input_start_text(&in) && read_all(&in, *text);
    input_close(&in);
    return done;
}
