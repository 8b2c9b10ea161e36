/* Reads the header of safetensors. That is its length, and a JSON object that gives each tensor's
 * type, shape and place among the bytes that follow. */
#include "cli/base/message.h"
#include "cli/read/batch/readers.h"
#include "cli/read/binary/arrays.h"
#include "cli/read/binary/binary.h"

#include <jansson.h>

enum { LENGTH_BYTES = 8, LONGEST_HEADER = 100000000 };

bool is_safetensors(input *in)
{
    if (in->end < LENGTH_BYTES || decode_unsigned(in->buffer, LENGTH_BYTES, false) > LONGEST_HEADER)
        return false;
    input_peek(in, LENGTH_BYTES + 2);
    return in->end >= LENGTH_BYTES + 2 && in->buffer[LENGTH_BYTES] == '{' &&
           in->buffer[LENGTH_BYTES + 1] && strchr("\" \n}", in->buffer[LENGTH_BYTES + 1]);
}

typedef struct {
    input *in;
    uint64_t left;
} header_text;

static size_t read_some(void *to, size_t room, void *context)
{
    header_text *own = context;
    const size_t count = input_read(own->in, to, room < own->left ? room : (size_t)own->left);
    own->left -= count;
    return count;
}

static bool parse_type(const char *name, number_format *format)
{
    static const struct {
        const char *name;
        number_format format;
    } types[] = {{"F64", {'f', 8}}, {"F32", {'f', 4}}, {"F16", {'f', 2}}, {"BF16", {'b', 2}},
                 {"I64", {'i', 8}}, {"I32", {'i', 4}}, {"I16", {'i', 2}}, {"I8", {'i', 1}},
                 {"U64", {'u', 8}}, {"U32", {'u', 4}}, {"U16", {'u', 2}}, {"U8", {'u', 1}},
                 {"BOOL", {'u', 1}}};
    for (size_t i = 0; i < LENGTH(types); i++)
        if (strcmp(name, types[i].name) == 0) {
            *format = types[i].format;
            return true;
        }
    return false;
}

static bool parse_tensor(const input *in, json_t *tensor, binary_header *header, uint64_t *start)
{
    const char *type;
    json_t *shape;
    json_int_t first, end;
    if (json_unpack(tensor, "{ss so s[II!]}", "dtype", &type, "shape", &shape, "data_offsets",
                    &first, &end) != 0 ||
        !json_is_array(shape) || json_array_size(shape) > MOST_DIMENSIONS || first < 0 ||
        end < first)
        return FAIL("%s: the safetensors header is damaged", in->name);
    if (!parse_type(type, &header->format))
        return FAIL("%s: the type %s is not read (convert the tensor to float32)", in->name,
                    quote(type, strlen(type)).text);
    uint64_t bytes = header->format.size;
    bool is_sound = true;
    for (; header->dimensions < json_array_size(shape); header->dimensions++) {
        const json_t *side = json_array_get(shape, header->dimensions);
        header->shape[header->dimensions] = (uint64_t)json_integer_value(side);
        is_sound = is_sound && json_is_integer(side) && json_integer_value(side) >= 0 &&
                   !__builtin_mul_overflow(bytes, header->shape[header->dimensions], &bytes);
    }
    *start = (uint64_t)first;
    return (is_sound && bytes == (uint64_t)(end - first)) ||
           FAIL("%s: the tensor's shape does not fit the %lld bytes that the header gives it",
                in->name, (long long)(end - first));
}

static bool pass_over(input *in, uint64_t bytes)
{
    const uint64_t left = input_left(in);
    if (left != UINT64_MAX && bytes <= left)
        return input_pass(in, bytes);
    for (size_t step; left == UINT64_MAX && bytes > 0 && input_fill(in); bytes -= step) {
        step = bytes < in->end - in->next ? (size_t)bytes : in->end - in->next;
        in->next += step;
    }
    return bytes == 0 || (!in->failed && FAIL("%s: the file ends before its tensor starts (copy or "
                                              "download it again)",
                                              in->name));
}

bool read_safetensors(reading *file)
{
    input *in = &file->in;
    unsigned char length[LENGTH_BYTES];
    if (!read_header_bytes(in, length, sizeof length))
        return false;
    header_text text = {in, decode_unsigned(length, sizeof length, false)};
    json_t *all = json_load_callback(read_some, &text, JSON_REJECT_DUPLICATES, NULL), *tensor,
           *chosen = NULL;
    bool done =
        (json_is_object(all) && text.left == 0) ||
        (!in->failed && FAIL("%s: the safetensors header is damaged or cut short", in->name));
    array_choice choice = {file};
    const char *name;
    json_object_foreach(all, name, tensor) if (strcmp(name, "__metadata__") != 0 &&
                                               array_offer(&choice, name)) chosen = tensor;
    binary_header header = {.is_followed = true};
    uint64_t start = 0;
    done = done && array_is_chosen(&choice) && parse_tensor(in, chosen, &header, &start);
    json_decref(all);
    return done && pass_over(in, start) && read_binary(file, &header);
}
