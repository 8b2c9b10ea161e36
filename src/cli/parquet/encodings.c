/* Decodes runs, dictionaries, differences and split bytes, as the specification of Parquet defines
 * them. */
#include "cli/parquet/encodings.h"

#include <endian.h>

enum { STRIP = 512, MOST_BLOCK = 1 << 30 };

static size_t at_most(uint64_t count, size_t most)
{
    return count < most ? (size_t)count : most;
}

unsigned width_for(uint64_t most)
{
    return most ? 64 - (unsigned)__builtin_clzll(most) : 0;
}

/* Up to 32 bits. */
static inline uint32_t bits_at(const char *packed, uint64_t bit, unsigned width)
{
    uint64_t word;
    memcpy(&word, packed + bit / 8, sizeof word);
    return (uint32_t)(le64toh(word) >> bit % 8 & (((uint64_t)1 << width) - 1));
}

/* Some writers leave out the padding of the last run. */
static void start_packed(run_decoder *own, cursor *from, uint64_t count)
{
    const span bytes = take_bytes(from, at_most((count * own->width + 7) / 8, from->rest.length));
    own->packed = bytes.text;
    own->bit = 0;
    own->left = own->width ? at_most(count, bytes.length * 8 / own->width) : count;
}

/* Gives how many of the `count` the present run has, which is 0 only if the runs have ended. */
static size_t next_run(run_decoder *own, size_t count)
{
    while (own->left == 0 && own->from.rest.length > 0) {
        const uint32_t head = (uint32_t)take_varint(&own->from);
        own->packed = NULL;
        own->left = head >> 1;
        if (head & 1)
            start_packed(own, &own->from, 8 * own->left);
        else
            own->repeated = (uint32_t)take_fixed(&own->from, (own->width + 7) / 8);
    }
    const size_t step = own->from.failed ? 0 : at_most(own->left, count);
    own->left -= step;
    return step;
}

bool take_levels(run_decoder *own, unsigned most, size_t count, unsigned char *to)
{
    for (size_t step; count > 0; count -= step, to += step) {
        if ((step = next_run(own, count)) == 0 || (!own->packed && own->repeated > most))
            return false;
        if (!own->packed)
            memset(to, (int)own->repeated, step);
        for (size_t i = 0; own->packed && i < step; i++, own->bit += own->width)
            if ((to[i] = (unsigned char)bits_at(own->packed, own->bit, own->width)) > most)
                return false;
    }
    return true;
}

static bool take_indices(run_decoder *own, size_t end, size_t count, uint32_t *to)
{
    uint32_t largest = 0;
    for (size_t step; count > 0; count -= step, to += step) {
        if ((step = next_run(own, count)) == 0)
            return false;
        const run_decoder run = *own;
        for (size_t i = 0; run.packed && i < step; i++)
            to[i] = bits_at(run.packed, run.bit + i * run.width, run.width);
        for (size_t i = 0; !run.packed && i < step; i++)
            to[i] = run.repeated;
#pragma omp simd reduction(max : largest)
        for (size_t i = 0; i < step; i++)
            largest = to[i] > largest ? to[i] : largest;
        own->bit += step * own->width;
    }
    return largest < end;
}

static bool start_deltas(delta_decoder *own, cursor from)
{
    *own = (delta_decoder){from};
    const uint64_t block = take_varint(&own->from);
    own->parts = take_varint(&own->from);
    own->left = take_varint(&own->from);
    own->last = (uint64_t)take_signed(&own->from);
    own->part_length = own->parts && block <= MOST_BLOCK ? block / own->parts : 0;
    return !own->from.failed && own->part_length > 0;
}

static bool next_part(delta_decoder *own)
{
    if (own->widths.length == 0) {
        own->least = (uint64_t)take_signed(&own->from);
        own->widths = take_bytes(&own->from, own->parts);
    }
    if (own->from.failed || (unsigned char)*own->widths.text > 64)
        return false;
    own->part.width = (unsigned char)*own->widths.text++;
    own->widths.length--;
    start_packed(&own->part, &own->from, own->part_length);
    return own->part.left > 0;
}

static bool take_delta(delta_decoder *own, uint64_t *number)
{
    run_decoder *part = &own->part;
    if (own->left-- == 0 || (own->has_started && part->left == 0 && !next_part(own)))
        return false;
    if (own->has_started) {
        const unsigned low = part->width < 32 ? part->width : 32;
        own->last += own->least + bits_at(part->packed, part->bit, low) +
                     ((uint64_t)bits_at(part->packed, part->bit + low, part->width - low) << 32);
        part->bit += part->width;
        part->left--;
    }
    own->has_started = true;
    *number = own->last;
    return true;
}

/* Starts the decoder, and moves the cursor on to what follows its numbers. */
static bool start_lengths(delta_decoder *own, cursor *from)
{
    if (!start_deltas(own, *from))
        return false;
    delta_decoder ahead = *own;
    for (uint64_t passed = 1; passed < ahead.left; passed += ahead.part.left)
        if (!next_part(&ahead))
            return false;
    *from = ahead.from;
    return true;
}

bool decoder_start(value_decoder *own, value_type type, int64_t encoding, span page,
                   const leaf_values *dictionary)
{
    *own = (value_decoder){
        type, encoding, {page}, .dictionary = dictionary, {own->last.data, 0, own->last.capacity}};
    cursor *from = &own->from;
    if (encoding == ENCODING_DICTIONARY || encoding == ENCODING_OLD_DICTIONARY) {
        own->encoding = ENCODING_DICTIONARY;
        own->runs.width = page.length ? (unsigned)take_fixed(from, 1) : 0;
        own->runs.from = *from;
        return own->runs.width <= 32;
    }
    if (type.stored == STORED_BOOLEAN) {
        own->encoding = ENCODING_RUNS;
        own->runs.width = 1;
        if (encoding == ENCODING_PLAIN)
            start_packed(&own->runs, from, 8 * (uint64_t)page.length);
        else
            own->runs.from.rest = take_bytes(from, take_fixed(from, 4));
        return encoding == ENCODING_PLAIN || encoding == ENCODING_RUNS;
    }
    /* A page without values may lack even the head of its encoding. */
    own->encoding = page.length == 0 ? ENCODING_PLAIN : encoding;
    if (own->encoding == ENCODING_PLAIN)
        return true;
    if (encoding == ENCODING_DELTAS)
        return type.stored <= STORED_INT64 && start_deltas(&own->deltas, *from);
    if (encoding == ENCODING_SPLIT)
        return type.size > 0 && page.length % type.size == 0;
    return type.stored >= STORED_BYTES &&
           (encoding == ENCODING_DELTA_LENGTHS ||
            (encoding == ENCODING_DELTA_BYTES && start_lengths(&own->prefixes, from))) &&
           start_lengths(&own->deltas, from);
}

/* Gives the room for so many more bytes, or NULL. */
static char *extend(array *bytes, size_t count)
{
    const size_t wanted = bytes->count + count;
    if (wanted >= bytes->capacity && !array_reserve(bytes, 2 * wanted + 1, 1))
        return NULL;
    bytes->count = wanted;
    return (char *)bytes->data + wanted - count;
}

static bool look_up(value_decoder *own, size_t count, leaf_values *to)
{
    uint32_t indices[STRIP];
    const size_t size = own->type.size;
    const char *words = own->dictionary->bytes.data;
    if (!take_indices(&own->runs, values_count(own->dictionary, own->type), count, indices))
        return false;
    if (size != 4 && size != 8) {
        for (size_t i = 0; i < count; i++)
            if (!values_add(to, own->type, value_at(own->dictionary, own->type, indices[i])))
                return false;
        return true;
    }
    char *room = extend(&to->bytes, count * size);
    for (size_t i = 0; room && size == 4 && i < count; i++)
        memcpy(room + 4 * i, words + 4 * (size_t)indices[i], 4);
    for (size_t i = 0; room && size == 8 && i < count; i++)
        memcpy(room + 8 * i, words + 8 * (size_t)indices[i], 8);
    return room != NULL;
}

/* The first bytes of all values come first, then all second bytes, and so on. */
static bool join_split(value_decoder *own, size_t count, leaf_values *to)
{
    const size_t size = own->type.size, all = own->from.rest.length / size;
    char *room = count <= all - own->done ? extend(&to->bytes, count * size) : NULL;
    for (size_t byte = 0; room && byte < size; byte++)
        for (size_t i = 0; i < count; i++)
            room[i * size + byte] = own->from.rest.text[byte * all + own->done + i];
    own->done += count;
    return room != NULL;
}

static bool take_one(value_decoder *own, leaf_values *to)
{
    uint64_t number = 0, shared = 0;
    if (own->encoding == ENCODING_PLAIN)
        number = take_fixed(&own->from, 4);
    else if (!take_delta(&own->deltas, &number))
        return false;
    if (own->encoding == ENCODING_DELTAS)
        return values_add(to, own->type,
                          (span){(const char *)&(uint64_t){htole64(number)}, own->type.size});
    span value = take_bytes(&own->from, (uint32_t)number);
    if (own->encoding == ENCODING_DELTA_BYTES) {
        if (!take_delta(&own->prefixes, &shared) || (uint32_t)shared > own->last.count)
            return false;
        own->last.count = (uint32_t)shared;
        if (!array_extend(&own->last, value.text, value.length, 1))
            return false;
        value = (span){own->last.data, own->last.count};
    }
    return !own->from.failed && (own->type.size == 0 || value.length == own->type.size) &&
           values_add(to, own->type, value);
}

bool decoder_take(value_decoder *own, size_t count, leaf_values *to)
{
    if (own->encoding == ENCODING_PLAIN && own->type.size > 0) {
        const span bytes = take_bytes(&own->from, (uint64_t)count * own->type.size);
        return !own->from.failed && array_extend(&to->bytes, bytes.text, bytes.length, 1);
    }
    if (own->encoding == ENCODING_SPLIT)
        return join_split(own, count, to);
    if (own->encoding == ENCODING_RUNS) {
        char *room = extend(&to->bytes, count);
        return room && take_levels(&own->runs, 1, count, (unsigned char *)room);
    }
    for (size_t step; count > 0; count -= step) {
        step = own->encoding == ENCODING_DICTIONARY ? at_most(count, STRIP) : 1;
        if (own->encoding == ENCODING_DICTIONARY ? !look_up(own, step, to) : !take_one(own, to))
            return false;
    }
    return true;
}
