/* Stores the rows' names and records. They lie one after another in a single text, with an index by
 * row. */
#include "cli/read/originals.h"

#include <stdlib.h>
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
        const entry own = {first + i, store->bytes.count, (uint32_t)name.length,
                           (uint32_t)record.length};
        if (name.length + record.length > 0 &&
            !(array_extend(&store->bytes, name.text, name.length, 1) &&
              array_extend(&store->bytes, record.text, record.length, 1) &&
              array_append(&store->entries, &own, sizeof own)))
            return false;
    }
    return true;
}

void originals_prune(originals *store, const size_t *rows, size_t count)
{
    entry *entries = store->entries.data;
    char *bytes = store->bytes.data;
    const size_t all = store->entries.count;
    store->entries.count = store->bytes.count = 0;
    for (size_t i = 0, j = 0; i < all; i++) {
        entry own = entries[i];
        while (j < count && rows[j] < own.row)
            j++;
        if (j == count || rows[j] > own.row)
            continue;
        const size_t length = (size_t)own.name_length + own.record_length;
        memmove(bytes + store->bytes.count, bytes + own.start, length);
        own.start = store->bytes.count;
        store->bytes.count += length;
        entries[store->entries.count++] = own;
    }
}

static int compare_row(const void *row, const void *own)
{
    const size_t a = *(const size_t *)row, b = ((const entry *)own)->row;
    return (a > b) - (a < b);
}

row_origin originals_find(const originals *store, size_t row)
{
    const array *entries = &store->entries;
    const entry *own = entries->count
                           ? bsearch(&row, entries->data, entries->count, sizeof *own, compare_row)
                           : NULL;
    if (!own)
        return (row_origin){row, {"", 0}, {"", 0}};
    const char *name = (const char *)store->bytes.data + own->start;
    return (row_origin){
        row, {name, own->name_length}, {name + own->name_length, own->record_length}};
}

void originals_free(originals *store)
{
    free(store->entries.data);
    free(store->bytes.data);
}
