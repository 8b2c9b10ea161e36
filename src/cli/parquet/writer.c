/* Writes each leaf of a group of rows as one page, with its levels as runs and its values plain.
 * The numbers of Thrift's fields are those of the specification. */
#include "cli/parquet/writer.h"

#include "cli/parquet/codecs.h"
#include "cli/parquet/leaf_reader.h"

#include <stdlib.h>

enum { GROUP_BYTES = 32 << 20 };

static void write_out(parquet_writer *own, span bytes)
{
    own->written += bytes.length ? fwrite(bytes.text, 1, bytes.length, own->to) : 0;
}

bool writer_start(parquet_writer *own, FILE *to, const schema *tree)
{
    *own = (parquet_writer){to, tree, allocate_zeros(tree->leaf_count, sizeof *own->leaves),
                            allocate_zeros(tree->leaf_count, sizeof(vocabulary *))};
    write_out(own, span_of(PARQUET_MAGIC));
    return own->leaves && own->levels;
}

void writer_free(parquet_writer *own)
{
    for (size_t leaf = 0; own->leaves && leaf < own->tree->leaf_count; leaf++)
        values_free(&own->leaves[leaf]);
    free(own->leaves);
    free((void *)own->levels);
    free(own->groups.bytes.data);
}

static void put_levels(draft *page, const array *levels, unsigned most)
{
    draft runs = {0};
    for (size_t start = 0, end = 0; start < levels->count; start = end) {
        while (end < levels->count && level_at(levels, end) == level_at(levels, start))
            end++;
        put_varint(&runs, 2 * (end - start));
        put_fixed(&runs, level_at(levels, start), 1);
    }
    if (most > 0) {
        put_fixed(page, runs.bytes.count, 4);
        put_bytes(page, draft_span(&runs));
    }
    page->failed = page->failed || runs.failed;
    free(runs.bytes.data);
}

static void put_plain(draft *page, const leaf_values *values, value_type type)
{
    const size_t count = values_count(values, type);
    const unsigned char *truths = values->bytes.data;
    for (size_t i = 0, byte = 0; type.stored == STORED_BOOLEAN && i < count; i++) {
        byte = (i % 8 ? byte : 0) | (size_t)(truths[i] != 0) << i % 8;
        if (i % 8 == 7 || i + 1 == count)
            put_fixed(page, byte, 1);
    }
    if (type.stored != STORED_BOOLEAN && type.size > 0)
        put_bytes(page, (span){values->bytes.data, values->bytes.count});
    for (size_t i = 0; type.size == 0 && i < count; i++) {
        put_fixed(page, value_at(values, type, i).length, 4);
        put_bytes(page, value_at(values, type, i));
    }
}

/* Each index is a run of its own, of 32 bits. */
static void put_indices(draft *page, const leaf_values *values, value_type type, vocabulary *levels)
{
    put_fixed(page, 32, 1);
    for (size_t i = 0, number = 0; i < values_count(values, type); i++) {
        page->failed =
            page->failed || !vocabulary_number(levels, value_at(values, type, i), &number);
        put_varint(page, 2);
        put_fixed(page, number, 4);
    }
}

typedef struct {
    uint64_t start, data_start, plain_bytes;
    int codec;
} chunk_sizes;

/* It takes over the page. */
static bool write_page(parquet_writer *own, draft page, int kind, size_t count, int encoding,
                       chunk_sizes *sizes)
{
    draft packed = {0}, header = {0};
    sizes->codec = codec_pack(draft_span(&page), &packed);
    thrift_put_integer(&header, PAGE_KIND, THRIFT_I32, kind);
    thrift_put_integer(&header, PAGE_PLAIN_BYTES, THRIFT_I32, (int64_t)page.bytes.count);
    thrift_put_integer(&header, PAGE_PACKED_BYTES, THRIFT_I32, (int64_t)packed.bytes.count);
    thrift_put_struct(&header, kind == DATA_PAGE ? PAGE_OF_DATA : PAGE_OF_DICTIONARY);
    thrift_put_integer(&header, 1, THRIFT_I32, (int64_t)count);
    thrift_put_integer(&header, 2, THRIFT_I32, encoding);
    for (int id = 3; kind == DATA_PAGE && id <= 4; id++)
        thrift_put_integer(&header, id, THRIFT_I32, ENCODING_RUNS);
    thrift_end(&header);
    thrift_end(&header);
    sizes->data_start = own->written;
    sizes->plain_bytes += header.bytes.count + page.bytes.count;
    write_out(own, draft_span(&header));
    write_out(own, draft_span(&packed));
    free(page.bytes.data);
    free(packed.bytes.data);
    free(header.bytes.data);
    return !page.failed && !packed.failed && !header.failed;
}

static bool write_pages(parquet_writer *own, size_t leaf, chunk_sizes *sizes)
{
    const schema_node *node = schema_leaf(own->tree, leaf);
    const leaf_values *values = &own->leaves[leaf];
    vocabulary *levels = own->levels[leaf];
    draft page = {0}, words = {0};
    put_levels(&page, &values->repeats, node->repeats);
    put_levels(&page, &values->defined, node->defined);
    if (!levels) {
        put_plain(&page, values, node->type);
        return write_page(own, page, DATA_PAGE, values->defined.count, ENCODING_PLAIN, sizes);
    }
    put_indices(&page, values, node->type, levels);
    for (size_t i = 0; i < levels->words.count; i++) {
        put_fixed(&words, strlen(vocabulary_word(levels, i)), 4);
        put_bytes(&words, span_of(vocabulary_word(levels, i)));
    }
    const bool done =
        write_page(own, words, DICTIONARY_PAGE, levels->words.count, ENCODING_PLAIN, sizes);
    return write_page(own, page, DATA_PAGE, values->defined.count, ENCODING_DICTIONARY, sizes) &&
           done;
}

static void put_path(draft *to, const schema *tree, const schema_node *leaf)
{
    size_t depth = 0;
    for (const schema_node *node = leaf; node != tree->nodes; node = &tree->nodes[node->parent])
        depth++;
    thrift_put_list(to, 3, THRIFT_STRING, depth);
    while (depth-- > 0) {
        const schema_node *node = leaf;
        for (size_t i = 0; i < depth; i++)
            node = &tree->nodes[node->parent];
        put_string(to, node->name);
    }
}

static void describe_chunk(parquet_writer *own, size_t leaf, chunk_sizes sizes)
{
    const schema_node *node = schema_leaf(own->tree, leaf);
    const uint64_t encodings[] = {ENCODING_PLAIN, ENCODING_RUNS, ENCODING_DICTIONARY};
    const size_t count = own->levels[leaf] ? 3 : 2;
    draft *to = &own->groups;
    thrift_put_integer(to, 2, THRIFT_I64, (int64_t)sizes.start);
    thrift_put_struct(to, 3);
    thrift_put_integer(to, 1, THRIFT_I32, node->type.stored);
    thrift_put_list(to, 2, THRIFT_I32, count);
    for (size_t i = 0; i < count; i++)
        put_varint(to, 2 * encodings[i]);
    put_path(to, own->tree, node);
    thrift_put_integer(to, 4, THRIFT_I32, sizes.codec);
    thrift_put_integer(to, 5, THRIFT_I64, (int64_t)own->leaves[leaf].defined.count);
    thrift_put_integer(to, 6, THRIFT_I64, (int64_t)sizes.plain_bytes);
    thrift_put_integer(to, 7, THRIFT_I64, (int64_t)(own->written - sizes.start));
    thrift_put_integer(to, 9, THRIFT_I64, (int64_t)sizes.data_start);
    if (own->levels[leaf])
        thrift_put_integer(to, 11, THRIFT_I64, (int64_t)sizes.start);
    thrift_end(to);
    thrift_end(to);
}

static bool write_group(parquet_writer *own)
{
    uint64_t plain_bytes = 0;
    thrift_put_list(&own->groups, 1, THRIFT_STRUCT, own->tree->leaf_count);
    for (size_t leaf = 0; leaf < own->tree->leaf_count; leaf++) {
        chunk_sizes sizes = {own->written};
        if (!write_pages(own, leaf, &sizes))
            return false;
        describe_chunk(own, leaf, sizes);
        plain_bytes += sizes.plain_bytes;
        values_clear(&own->leaves[leaf]);
    }
    thrift_put_integer(&own->groups, 2, THRIFT_I64, (int64_t)plain_bytes);
    thrift_put_integer(&own->groups, 3, THRIFT_I64, (int64_t)own->held_rows);
    thrift_end(&own->groups);
    own->group_count++;
    own->held_rows = 0;
    return !own->groups.failed;
}

bool writer_end_row(parquet_writer *own)
{
    size_t bytes = 0;
    for (const leaf_values *leaf = own->leaves; leaf < own->leaves + own->tree->leaf_count; leaf++)
        bytes += leaf->bytes.count + leaf->defined.count + leaf->ends.count * sizeof(size_t);
    own->rows++;
    own->held_rows++;
    return bytes < GROUP_BYTES || write_group(own);
}

bool writer_finish(parquet_writer *own, thrift_value hints)
{
    draft footer = {.failed = own->held_rows > 0 && !write_group(own)};
    thrift_put_integer(&footer, 1, THRIFT_I32, 1);
    thrift_put_list(&footer, 2, THRIFT_STRUCT, own->tree->node_count);
    for (size_t i = 0; i < own->tree->node_count; i++)
        put_bytes(&footer, own->tree->nodes[i].element);
    thrift_put_integer(&footer, 3, THRIFT_I64, (int64_t)own->rows);
    thrift_put_list(&footer, 4, THRIFT_STRUCT, own->group_count);
    put_bytes(&footer, draft_span(&own->groups));
    if (hints.is_there) {
        thrift_put_list(&footer, 5, THRIFT_STRUCT, (size_t)hints.number);
        put_bytes(&footer, hints.bytes);
    }
    thrift_put_string(&footer, 6, span_of("libexemplar"));
    thrift_end(&footer);
    put_fixed(&footer, footer.bytes.count, 4);
    put_bytes(&footer, span_of(PARQUET_MAGIC));
    write_out(own, draft_span(&footer));
    free(footer.bytes.data);
    return !footer.failed;
}
