/* Stores the rows' names and records. They lie one after another in a single text, with an index by
 * row. */
#include "cli/read/originals.h"

#include <string.h>

/* The record follows the name. */
typedef struct {
    size_t row, start;
    uint32_t name_length, record_length;
} entry;

bool originals_add(originals *store, const batch *rows, size_t first, bool with_records)
{
    for (size_t i = 0; i < rows->numbers.rows; i++) {
        const span name = rows->origins[i].name,
                   record = with_records ? rows->origins[i].record : (span){"", 0};
        const entry own = {first + i, spool_size(&store->bytes), (uint32_t)name.length,
                           (uint32_t)record.length};
        if (name.length + record.length > 0 &&
            !(spool_add(&store->bytes, name.text, name.length, store->most_held) &&
              spool_add(&store->bytes, record.text, record.length, store->most_held) &&
              spool_add(&store->entries, &own, sizeof own, store->most_held)))
            return false;
    }
    return true;
}

bool originals_finish(originals *store)
{
    return spool_finish(&store->entries) && spool_finish(&store->bytes);
}

size_t originals_count(const originals *store)
{
    return spool_size(&store->entries) / sizeof(entry);
}

void originals_prune(originals *store, const size_t *rows, size_t count)
{
    entry *entries = store->entries.held.data;
    array *bytes = &store->bytes.held;
    size_t kept = bytes->count = 0;
    for (size_t i = 0, j = 0; i < originals_count(store); i++) {
        entry own = entries[i];
        while (j < count && rows[j] < own.row)
            j++;
        if (j == count || rows[j] > own.row)
            continue;
        const size_t length = (size_t)own.name_length + own.record_length;
        memmove((char *)bytes->data + bytes->count, (char *)bytes->data + own.start, length);
        own.start = bytes->count;
        bytes->count += length;
        entries[kept++] = own;
    }
    store->entries.held.count = kept * sizeof(entry);
}

/* Mostly every row has an entry, so the search starts at the row's own number. */
row_origin originals_find(const originals *store, size_t row)
{
    size_t low = 0, high = row < originals_count(store) ? row + 1 : originals_count(store);
    for (size_t at = high - 1; low < high; at = low + (high - low) / 2) {
        entry own;
        memcpy(&own, spool_peek(&store->entries, at * sizeof own, sizeof own), sizeof own);
        if (own.row == row) {
            const char *name =
                spool_peek(&store->bytes, own.start, (size_t)own.name_length + own.record_length);
            return (row_origin){
                row, {name, own.name_length}, {name + own.name_length, own.record_length}};
        }
        low = own.row < row ? at + 1 : low;
        high = own.row < row ? high : at;
    }
    return (row_origin){row, {"", 0}, {"", 0}};
}

void originals_free(originals *store)
{
    spool_free(&store->entries);
    spool_free(&store->bytes);
}
