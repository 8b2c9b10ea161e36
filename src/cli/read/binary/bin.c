/* Reads .fbin, .u8bin, .i8bin and .ibin, the formats of the big-ann benchmarks. Two counts of four
 * bytes, of the rows and the columns, come before the numbers. */
#include "cli/read/batch/readers.h"
#include "cli/read/binary/binary.h"

enum { COUNT_BYTES = 4, HEADER_BYTES = 2 * COUNT_BYTES };

static uint64_t count_at(const unsigned char *header, size_t number)
{
    return decode_unsigned(header + number * COUNT_BYTES, COUNT_BYTES, false);
}

/* Nothing but a name tells whether bytes have a sign, so those are not guessed. */
file_format guess_bin(input *in)
{
    const uint64_t left = input_left(in);
    return in->end >= HEADER_BYTES && left != UINT64_MAX && left > HEADER_BYTES &&
                   left % sizeof(float) == 0 &&
                   count_at(in->buffer, 0) * count_at(in->buffer, 1) ==
                       (left - HEADER_BYTES) / sizeof(float)
               ? FORMAT_FBIN
               : FORMAT_ANY;
}

bool read_bin(reading *file, file_format format)
{
    unsigned char counts[HEADER_BYTES];
    return read_header_bytes(&file->in, counts, sizeof counts) &&
           read_binary(file, &(binary_header){numbers_of_format(format),
                                              .dimensions = 2,
                                              {count_at(counts, 0), count_at(counts, 1)}});
}
