/* The rows' names and records. */
#include "cli/originals.h"

#include <stdlib.h>
#include <string.h>

/* The record follows the name. */
typedef struct {
    size_t row, start;
    uint32_t name_length, record_length;
} entry;

bool originals_add(originals *kept, const batch *rows, size_t first, bool with_records)
{
    for (size_t i = 0; i < rows->numbers.rows; i++) {
        const span name = rows->origins[i].name,
                   record = with_records ? rows->origins[i].record : (span){"", 0};
        const entry own = {first + i, kept->bytes.count, (uint32_t)name.length,
                           (uint32_t)record.length};
        if (name.length + record.length > 0 &&
            !(array_extend(&kept->bytes, name.text, name.length, 1) &&
              array_extend(&kept->bytes, record.text, record.length, 1) &&
              array_append(&kept->entries, &own, sizeof own)))
            return false;
    }
    return true;
}

void originals_prune(originals *kept, const size_t *rows, size_t count)
{
    entry *entries = kept->entries.data;
    char *bytes = kept->bytes.data;
    const size_t all = kept->entries.count;
    kept->entries.count = kept->bytes.count = 0;
    for (size_t i = 0, j = 0; i < all; i++) {
        entry own = entries[i];
        while (j < count && rows[j] < own.row)
            j++;
        if (j == count || rows[j] > own.row)
            continue;
        const size_t length = (size_t)own.name_length + own.record_length;
        memmove(bytes + kept->bytes.count, bytes + own.start, length);
        own.start = kept->bytes.count;
        kept->bytes.count += length;
        entries[kept->entries.count++] = own;
    }
}

static int compare_row(const void *row, const void *own)
{
    const size_t a = *(const size_t *)row, b = ((const entry *)own)->row;
    return (a > b) - (a < b);
}

row_origin originals_find(const originals *kept, size_t row)
{
    const array *entries = &kept->entries;
    const entry *own = entries->count
                           ? bsearch(&row, entries->data, entries->count, sizeof *own, compare_row)
                           : NULL;
    if (!own)
        return (row_origin){row, {"", 0}, {"", 0}};
    const char *name = (const char *)kept->bytes.data + own->start;
    return (row_origin){
        row, {name, own->name_length}, {name + own->name_length, own->record_length}};
}

void originals_free(originals *kept)
{
    free(kept->entries.data);
    free(kept->bytes.data);
}
