/* Reads the header of IDX, the format of MNIST. That is two zeros, a type, a count of dimensions,
 * and their sizes. */
#include "cli/base/message.h"
#include "cli/read/batch/readers.h"
#include "cli/read/binary/binary.h"

bool read_idx(reading *file)
{
    input *in = &file->in;
    static const struct {
        unsigned char code;
        char kind;
        unsigned char size;
    } types[] = {{0x08, 'u', 1}, {0x09, 'i', 1}, {0x0b, 'i', 2},
                 {0x0c, 'i', 4}, {0x0d, 'f', 4}, {0x0e, 'f', 8}};
    unsigned char bytes[4];
    if (!read_header_bytes(in, bytes, sizeof bytes))
        return false;
    binary_header header = {.format.big_endian = true, .dimensions = bytes[3]};
    for (size_t i = 0; i < LENGTH(types); i++)
        if (types[i].code == bytes[2]) {
            header.format.kind = types[i].kind;
            header.format.size = types[i].size;
        }
    if (bytes[0] || bytes[1] || header.format.size == 0 || header.dimensions > MOST_DIMENSIONS)
        return FAIL("%s: the format is not IDX, nor another that is known", in->name);
    for (size_t i = 0; i < header.dimensions; i++) {
        if (!read_header_bytes(in, bytes, sizeof bytes))
            return false;
        header.shape[i] = decode_unsigned(bytes, sizeof bytes, true);
    }
    return read_binary(file, &header);
}
