/* Reads .fvecs, .ivecs and .bvecs. Each row is its count of columns, in four bytes, and then
 * floats, integers or bytes. */
#include "cli/base/message.h"
#include "cli/read/batch/readers.h"
#include "cli/read/binary/binary.h"

static uint64_t count_at(const input *in, size_t at)
{
    return decode_unsigned(in->buffer + at, VECS_PREFIX, false);
}

/* Whether the count comes again at each row's start, as far as the buffer shows. */
static bool repeats(input *in, size_t row_bytes)
{
    input_peek(in, 4 * row_bytes + VECS_PREFIX);
    size_t at = row_bytes;
    for (; at + VECS_PREFIX <= in->end; at += row_bytes)
        if (count_at(in, at) != count_at(in, 0))
            return false;
    return at > row_bytes || (at == in->end && in->ended);
}

/* As floats, integers below 2^23 in size would be subnormal, or no numbers at all. */
static bool holds_integers(const input *in, size_t row_bytes)
{
    bool has_any = false;
    for (size_t at = 0; at + VECS_PREFIX <= in->end; at += VECS_PREFIX) {
        const uint64_t bits = at % row_bytes ? count_at(in, at) : 0;
        if (bits >= 1 << 23 && bits <= 0xff800000)
            return false;
        has_any = has_any || bits > 0;
    }
    return has_any;
}

file_format guess_vecs(input *in)
{
    if (in->end < VECS_PREFIX || count_at(in, 0) == 0 || count_at(in, 0) > INPUT_BUFFER)
        return FORMAT_ANY;
    /* Rows of bytes can pass for rows of floats, but not the other way round. */
    const size_t columns = (size_t)count_at(in, 0);
    if (repeats(in, VECS_PREFIX + columns))
        return FORMAT_BVECS;
    const size_t row_bytes = VECS_PREFIX + columns * sizeof(float);
    return !repeats(in, row_bytes)         ? FORMAT_ANY
           : holds_integers(in, row_bytes) ? FORMAT_IVECS
                                           : FORMAT_FVECS;
}

bool read_vecs(reading *file, file_format format)
{
    if (file->in.end < VECS_PREFIX)
        return FAIL("%s: the file ends within its first row", file->in.name);
    const binary_header header = {numbers_of_format(format), .is_vecs = true, .dimensions = 2,
                                  .shape = {0, count_at(&file->in, 0)}};
    return read_binary(file, &header);
}
