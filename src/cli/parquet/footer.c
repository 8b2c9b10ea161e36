/* Reads the footer of a Parquet file, and holds each size in it to that of the file. */
#include "cli/parquet/footer.h"

#include "cli/base/message.h"
#include "cli/parquet/hints.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { TAIL_BYTES = 8 };

/* The fields of FileMetaData, RowGroup, ColumnChunk, ColumnMetaData and Statistics. */
enum { FILE_SCHEMA = 2, FILE_GROUPS = 4, FILE_HINTS };
enum { GROUP_CHUNKS = 1, GROUP_ROWS = 3 };
enum { CHUNK_PATH = 1, CHUNK_ABOUT = 3 };
enum {
    CODEC = 4,
    ENTRIES,
    STORED_BYTES_IN_ALL = 7,
    DATA_START = 9,
    DICTIONARY_START = 11,
    STATISTICS
};
enum { NULL_COUNT = 3 };

bool parquet_refuse(const parquet_file *own, const char *flaw)
{
    return FAIL("%s: the Parquet file is damaged or cut short, as %s (copy or download it again)",
                own->name, flaw);
}

bool parquet_read_at(const parquet_file *own, uint64_t start, size_t bytes, void *to)
{
    for (size_t done = 0; done < bytes;) {
        const ssize_t count =
            pread(own->descriptor, (char *)to + done, bytes - done, (off_t)(start + done));
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static bool parse_chunk(parquet_file *own, cursor *from, uint64_t size)
{
    const thrift_struct whole = thrift_take(from), about = thrift_open(whole.at[CHUNK_ABOUT]);
    const thrift_value missing = thrift_open(about.at[STATISTICS]).at[NULL_COUNT];
    const uint64_t data = (uint64_t)about.at[DATA_START].number,
                   dictionary = (uint64_t)about.at[DICTIONARY_START].number;
    const leaf_chunk chunk = {
        dictionary > 0 && (dictionary < data || data == 0) ? dictionary : data,
        (uint64_t)about.at[STORED_BYTES_IN_ALL].number, (uint64_t)about.at[ENTRIES].number,
        about.at[CODEC].number, missing.is_there ? missing.number : -1};
    if (whole.at[CHUNK_PATH].bytes.length > 0 || (!from->failed && !whole.at[CHUNK_ABOUT].is_there))
        return FAIL("%s: a column is encrypted, or lies in another file", own->name);
    if (from->failed || chunk.start > size || chunk.bytes > size - chunk.start)
        return parquet_refuse(own, "a column lies beyond its end");
    return array_append(&own->chunks, &chunk, sizeof chunk);
}

static bool parse_group(parquet_file *own, cursor *from, uint64_t size)
{
    const thrift_struct group = thrift_take(from);
    const uint64_t rows = (uint64_t)group.at[GROUP_ROWS].number;
    if (from->failed || (uint64_t)group.at[GROUP_CHUNKS].number != own->schema.leaf_count ||
        rows > INT64_MAX - own->rows)
        return parquet_refuse(own, "a group of rows does not fit the schema");
    own->rows += rows;
    cursor chunks = {group.at[GROUP_CHUNKS].bytes};
    bool done = array_append(&own->group_rows, &rows, sizeof rows);
    for (size_t leaf = 0; done && leaf < own->schema.leaf_count; leaf++)
        done = parse_chunk(own, &chunks, size);
    return done;
}

bool parquet_open(parquet_file *own, int descriptor, const char *name)
{
    *own = (parquet_file){name, descriptor};
    struct stat about;
    char tail[TAIL_BYTES];
    if (fstat(descriptor, &about) != 0 || about.st_size < TAIL_BYTES ||
        !parquet_read_at(own, (uint64_t)about.st_size - TAIL_BYTES, TAIL_BYTES, tail) ||
        memcmp(tail + 4, PARQUET_MAGIC, 4) != 0)
        return parquet_refuse(own, "it has no footer");
    const uint64_t size = (uint64_t)about.st_size - TAIL_BYTES;
    const size_t bytes = (size_t)take_fixed(&(cursor){{tail, 4}}, 4);
    if (bytes > size)
        return parquet_refuse(own, "its footer is longer than itself");
    if (!(own->footer = allocate_zeros(bytes, 1)))
        return false;
    cursor from = {{own->footer, bytes}, !parquet_read_at(own, size - bytes, bytes, own->footer)};
    const thrift_struct file = thrift_take(&from);
    if (from.failed || !schema_parse(&own->schema, file.at[FILE_SCHEMA].bytes,
                                     (size_t)file.at[FILE_SCHEMA].number))
        return parquet_refuse(own, "its schema makes no sense");
    own->hints = file.at[FILE_HINTS];
    cursor groups = {file.at[FILE_GROUPS].bytes};
    bool done = apply_hints(&own->schema, own->hints);
    for (int64_t g = 0; done && g < file.at[FILE_GROUPS].number; g++)
        done = parse_group(own, &groups, size);
    return done;
}

void parquet_close(parquet_file *own)
{
    schema_free(&own->schema);
    free(own->footer);
    free(own->group_rows.data);
    free(own->chunks.data);
    *own = (parquet_file){0};
}
