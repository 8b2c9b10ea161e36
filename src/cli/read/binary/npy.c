/* Reads the header of NumPy's .npy. That is a Python dictionary with a type, an index order and a
 * shape. */
#include "cli/base/message.h"
#include "cli/read/batch/readers.h"
#include "cli/read/binary/binary.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_HEADER = 16384 };

/* What follows the quoted key and its colon, or "". */
static const char *value_of(const char *dictionary, const char *key)
{
    const char *at = strstr(dictionary, key);
    if (!at)
        return "";
    at += strlen(key);
    at += strspn(at, "'\"");
    return at + strspn(at, ": ");
}

/* For example '<f4'. A long double is taken to be of this machine's kind. */
static bool parse_type(const char *text, number_format *format)
{
    if (strlen(text) < 5 || !strchr("'\"", text[0]) || !strchr("<>|=", text[1]) ||
        !strchr("fiub", text[2]) || !isdigit((unsigned char)text[3]))
        return false;
    char *end;
    const size_t size = strtoul(text + 3, &end, 10);
    *format = (number_format){(char)(text[2] == 'b' ? 'u' : text[2]), size,
                              text[1] == '>' ||
                                  (text[1] == '=' && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)};
    return *end == text[0] && (size == 2 || size == 4 || size == 8 ||
                               size == (format->kind == 'f' ? sizeof(long double) : 1));
}

/* For example (3, 4) or (3,). Python 2 wrote (3L, 4L). */
static bool parse_shape(const char *text, binary_header *header)
{
    if (*text++ != '(')
        return false;
    for (text += strspn(text, " "); isdigit((unsigned char)*text); text += strspn(text, "L, ")) {
        if (header->dimensions == MOST_DIMENSIONS)
            return false;
        char *end;
        header->shape[header->dimensions++] = strtoull(text, &end, 10);
        text = end;
    }
    return *text == ')';
}

bool read_npy(reading *file)
{
    input *in = &file->in;
    unsigned char version[2], length_bytes[4];
    input_peek(in, strlen(NPY_MAGIC));
    if (!input_skip(in, NPY_MAGIC))
        return !in->failed && FAIL("%s: this is not a .npy file", in->name);
    if (!read_header_bytes(in, version, sizeof version))
        return false;
    if (version[0] < 1 || version[0] > 3)
        return FAIL("%s: .npy version %d is unknown (versions 1 to 3 are read)", in->name,
                    version[0]);
    const size_t width = version[0] == 1 ? 2 : 4;
    if (!read_header_bytes(in, length_bytes, width))
        return false;
    const uint64_t length = decode_unsigned(length_bytes, width, false);
    char text[LONGEST_HEADER + 1] = "";
    if (length > LONGEST_HEADER)
        return FAIL("%s: the .npy header is too long for a plain array of numbers", in->name);
    if (!read_header_bytes(in, text, (size_t)length))
        return false;

    binary_header header = {0};
    const char *type = value_of(text, "descr"), *order = value_of(text, "fortran_order");
    header.first_index_fastest = strncmp(order, "True", 4) == 0;
    if (!*type || !parse_shape(value_of(text, "shape"), &header) ||
        (!header.first_index_fastest && strncmp(order, "False", 5) != 0))
        return FAIL("%s: the .npy header is damaged", in->name);
    if (!parse_type(type, &header.format))
        return FAIL("%s: the type %s is not one of real numbers (convert it with astype(float))",
                    in->name, quote(type, strcspn(type, ",")).text);
    return read_binary(file, &header);
}
