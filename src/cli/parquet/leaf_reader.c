/* Goes through a leaf's chunks and their pages, and cuts its entries into rows. */
#include "cli/parquet/leaf_reader.h"

#include "cli/base/message.h"
#include "cli/parquet/codecs.h"

#include <stdlib.h>
#include <zlib.h>

enum { LEVELS_AHEAD = 4096, USUAL_HEADER = 256, MOST_ENTRIES_IN_A_ROW = 1 << 24 };

/* The fields of the three kinds of page header. The first two are those of all. */
enum { COUNT = 1, ENCODING, DEFINED_ENCODING, REPEATS_ENCODING };
enum { NEW_ENCODING = 4, DEFINED_BYTES, REPEATS_BYTES, IS_PACKED };

leaf_reader leaf_open(const parquet_file *file, size_t leaf)
{
    return (leaf_reader){file, leaf, schema_leaf(&file->schema, leaf)};
}

void leaf_close(leaf_reader *own)
{
    values_free(&own->taken);
    values_free(&own->dictionary);
    values_free(&own->ahead);
    free(own->page.data);
    free(own->values.last.data);
    *own = (leaf_reader){0};
}

static bool has_flaw(leaf_reader *own, const char *flaw)
{
    own->flaw = flaw;
    return false;
}

bool leaf_complain(const leaf_reader *own)
{
    if (own->lack)
        return FAIL("%s: this build has no %s (install libsnappy-dev, libzstd-dev, liblz4-dev and "
                    "libbrotli-dev and build again, or "
                    "save the file with gzip)",
                    own->file->name, own->lack);
    return own->flaw && parquet_refuse(own->file, own->flaw);
}

static bool next_chunk(leaf_reader *own)
{
    const parquet_file *file = own->file;
    if (own->next_group == file->group_rows.count)
        return has_flaw(own, "a column ends before the others");
    own->rows_left = ((const uint64_t *)file->group_rows.data)[own->next_group];
    own->chunk = *chunk_of(file, own->next_group++, own->leaf);
    own->page_left = own->next = 0;
    values_clear(&own->dictionary);
    values_clear(&own->ahead);
    own->lack = codec_lack(own->chunk.codec);
    return !own->lack;
}

/* Reads so many of the chunk's next bytes, which it must have. */
static bool look_ahead(leaf_reader *own, size_t bytes, array *to)
{
    if (!array_reserve(to, bytes + 1, 1))
        return false;
    to->count = bytes;
    return parquet_read_at(own->file, own->chunk.start, bytes, to->data) ||
           has_flaw(own, "a page cannot be read");
}

static void move_on(leaf_reader *own, size_t bytes)
{
    own->chunk.start += bytes;
    own->chunk.bytes -= bytes;
}

/* A header does not tell its own length, so ever more is read until it is whole. */
static bool read_header(leaf_reader *own, array *bytes, thrift_struct *header)
{
    for (uint64_t wanted = USUAL_HEADER;; wanted *= 16) {
        if (!look_ahead(own, (size_t)(wanted < own->chunk.bytes ? wanted : own->chunk.bytes),
                        bytes))
            return false;
        cursor from = {{bytes->data, bytes->count}};
        *header = thrift_take(&from);
        if (!from.failed) {
            move_on(own, bytes->count - from.rest.length);
            return true;
        }
        if (wanted >= own->chunk.bytes)
            return has_flaw(own, "the header of a page makes no sense");
    }
}

/* The first `bare` bytes are not packed. */
static bool read_body(leaf_reader *own, const thrift_struct *header, uint64_t bare, int64_t codec,
                      array *packed)
{
    const uint64_t stored = (uint64_t)header->at[PAGE_PACKED_BYTES].number,
                   plain = (uint64_t)header->at[PAGE_PLAIN_BYTES].number;
    if (stored > own->chunk.bytes || stored > INT32_MAX || plain > INT32_MAX || bare > stored ||
        bare > plain || plain - bare > codec_limit(codec, (size_t)(stored - bare)))
        return has_flaw(own, "a page promises more than it holds");
    if (!look_ahead(own, (size_t)stored, packed) ||
        !array_reserve(&own->page, (size_t)plain + PAGE_PADDING, 1))
        return false;
    move_on(own, (size_t)stored);
    if (header->at[PAGE_SUM].is_there &&
        (uint32_t)header->at[PAGE_SUM].number != crc32(0, packed->data, (uInt)stored))
        return has_flaw(own, "the sum of a page is wrong");
    char *page = memcpy(own->page.data, packed->data, (size_t)bare);
    own->page.count = (size_t)plain;
    memset(page + plain, 0, PAGE_PADDING);
    return codec_unpack(codec, (span){(char *)packed->data + bare, (size_t)(stored - bare)},
                        page + bare, (size_t)(plain - bare)) ||
           has_flaw(own, "a page does not unpack");
}

/* The older kind of page has the length before each run of levels, and the newer in its header. */
static bool start_levels(run_decoder *runs, unsigned most, cursor *from, bool is_new,
                         thrift_value told)
{
    const uint64_t bytes = is_new ? (uint64_t)told.number : most ? take_fixed(from, 4) : 0;
    *runs = (run_decoder){{take_bytes(from, bytes)}, width_for(most)};
    return !from->failed && (is_new || most == 0 || told.number == ENCODING_RUNS);
}

/* Values of one size are a dictionary as they lie, so the two arrays only change places. */
static bool take_dictionary(leaf_reader *own, uint64_t count)
{
    const value_type type = own->node->type;
    const array page = own->page;
    values_clear(&own->dictionary);
    if (type.size == 0 || type.stored == STORED_BOOLEAN)
        return count <= 8 * (uint64_t)page.count &&
               decoder_start(&own->values, type, ENCODING_PLAIN, (span){page.data, page.count},
                             NULL) &&
               decoder_take(&own->values, (size_t)count, &own->dictionary);
    if (count > page.count / type.size)
        return false;
    own->page = own->dictionary.bytes;
    own->dictionary.bytes = (array){page.data, (size_t)count * type.size, page.capacity};
    return true;
}

static bool start_page(leaf_reader *own, int64_t kind, const thrift_struct *about)
{
    const schema_node *node = own->node;
    const bool is_new = kind == NEW_DATA_PAGE;
    const uint64_t count = (uint64_t)about->at[COUNT].number;
    cursor from = {{own->page.data, own->page.count}};
    if (kind == DICTIONARY_PAGE)
        return take_dictionary(own, count) || has_flaw(own, "a dictionary is incomplete");
    if (count > own->chunk.entries || count > INT32_MAX)
        return has_flaw(own, "a page has too many values");
    own->page_left = (size_t)count;
    own->chunk.entries -= count;
    return (start_levels(&own->repeats, node->repeats, &from, is_new,
                         about->at[is_new ? REPEATS_BYTES : REPEATS_ENCODING]) &&
            start_levels(&own->defined, node->defined, &from, is_new,
                         about->at[is_new ? DEFINED_BYTES : DEFINED_ENCODING]) &&
            decoder_start(&own->values, node->type,
                          about->at[is_new ? NEW_ENCODING : ENCODING].number, from.rest,
                          &own->dictionary)) ||
           has_flaw(own, "the encoding of a page is unknown");
}

static bool read_page(leaf_reader *own)
{
    array bytes = {0};
    thrift_struct header;
    bool done = read_header(own, &bytes, &header);
    if (done) {
        const int64_t kind = header.at[PAGE_KIND].number;
        const bool is_new = kind == NEW_DATA_PAGE;
        const thrift_struct about =
            thrift_open(header.at[is_new              ? PAGE_OF_NEW_DATA
                                  : kind == DATA_PAGE ? PAGE_OF_DATA
                                                      : PAGE_OF_DICTIONARY]);
        const uint64_t bare = is_new ? (uint64_t)about.at[DEFINED_BYTES].number +
                                           (uint64_t)about.at[REPEATS_BYTES].number
                                     : 0;
        const bool is_packed =
            !is_new || !about.at[IS_PACKED].is_there || about.at[IS_PACKED].number;
        done = read_body(own, &header, bare, is_packed ? own->chunk.codec : CODEC_NONE, &bytes) &&
               ((kind != DATA_PAGE && kind != DICTIONARY_PAGE && !is_new) ||
                start_page(own, kind, &about));
    }
    free(bytes.data);
    return done;
}

static bool decode_levels(run_decoder *runs, unsigned most, size_t count, array *levels)
{
    if (!array_reserve(levels, count, 1))
        return false;
    levels->count = count;
    return most ? take_levels(runs, most, count, levels->data)
                : memset(levels->data, 0, count) != NULL;
}

static bool decode_ahead(leaf_reader *own)
{
    while (own->page_left == 0) {
        if (own->chunk.entries == 0 && own->rows_left > 0)
            return has_flaw(own, "a column ends before the others");
        if (!(own->chunk.entries == 0 ? next_chunk(own) : read_page(own)))
            return false;
    }
    const size_t count = own->page_left < LEVELS_AHEAD ? own->page_left : LEVELS_AHEAD;
    own->page_left -= count;
    own->next = 0;
    return ((own->node->repeats == 0 ||
             decode_levels(&own->repeats, own->node->repeats, count, &own->ahead.repeats)) &&
            decode_levels(&own->defined, own->node->defined, count, &own->ahead.defined)) ||
           has_flaw(own, "a page lacks some of its levels");
}

/* Moves the next so many entries, which have been decoded, into `taken`. */
static bool take_entries(leaf_reader *own, size_t count)
{
    const unsigned char *defined = (const unsigned char *)own->ahead.defined.data + own->next;
    const unsigned most = own->node->defined;
    const bool are_alike = memcmp(defined, defined + 1, count - 1) == 0;
    size_t values = are_alike && *defined == most ? count : 0;
    for (size_t i = 0; !are_alike && i < count; i++)
        values += defined[i] == most;
    if (!array_extend(&own->taken.defined, defined, count, 1) ||
        (own->node->repeats > 0 &&
         !array_extend(&own->taken.repeats, (const char *)own->ahead.repeats.data + own->next,
                       count, 1)))
        return false;
    own->next += count;
    return decoder_take(&own->values, values, &own->taken) ||
           has_flaw(own, "a page lacks some of its values");
}

static bool begin_rows(leaf_reader *own, size_t rows)
{
    if (rows > own->rows_left)
        return has_flaw(own, "a column goes on after the others");
    own->rows_left -= rows;
    return true;
}

/* A row ends where the next begins, which may be in a later page, or with its chunk. */
static bool take_list(leaf_reader *own)
{
    for (bool is_first = true;; is_first = false) {
        const bool is_spent = own->next == own->ahead.defined.count;
        if (is_spent && !is_first && own->page_left == 0 && own->chunk.entries == 0)
            return true;
        if ((is_spent && !decode_ahead(own)) || (is_first && !begin_rows(own, 1)))
            return false;
        const unsigned char *repeats = (const unsigned char *)own->ahead.repeats.data + own->next;
        const size_t held = own->ahead.repeats.count - own->next;
        if (is_first && *repeats != 0)
            return has_flaw(own, "a list has no start");
        const unsigned char *end = memchr(repeats + is_first, 0, held - is_first);
        const size_t count = end ? (size_t)(end - repeats) : held;
        if (own->taken.defined.count + count > MOST_ENTRIES_IN_A_ROW)
            return has_flaw(own, "a list has over 16777216 values, which is the limit");
        if (count > 0 && !take_entries(own, count))
            return false;
        if (end)
            return true;
    }
}

bool leaf_take(leaf_reader *own, size_t rows)
{
    values_clear(&own->taken);
    if (own->node->repeats > 0)
        return take_list(own);
    for (size_t count; rows > 0; rows -= count) {
        if (own->next == own->ahead.defined.count && !decode_ahead(own))
            return false;
        count = own->ahead.defined.count - own->next;
        count = count < rows ? count : rows;
        if (!begin_rows(own, count) || !take_entries(own, count))
            return false;
    }
    return true;
}

bool leaf_pass(leaf_reader *own, uint64_t rows)
{
    while (rows > 0 && rows >= own->rows_left) {
        rows -= own->rows_left;
        if (!next_chunk(own))
            return false;
    }
    const size_t most = own->node->repeats ? 1 : LEVELS_AHEAD;
    for (size_t step; rows > 0; rows -= step)
        if (!leaf_take(own, step = rows < most ? (size_t)rows : most))
            return false;
    return true;
}

bool leaf_next_dictionary(leaf_reader *own)
{
    return next_chunk(own) && (own->chunk.entries == 0 || read_page(own));
}
