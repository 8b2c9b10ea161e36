/* The rows' names and records, held until it is known which rows are exemplars. A stream prunes
 * them as it goes. */
#ifndef CLI_READ_ORIGINALS_H
#define CLI_READ_ORIGINALS_H

#include "cli/read/batch/batch.h"

typedef struct {
    array entries, bytes;
} originals;

/* `first` is the library's number for the batch's first row. A row with neither takes no room. */
bool originals_add(originals *store, const batch *rows, size_t first, bool with_records);

/* Forgets all but those rows, which are rising. */
void originals_prune(originals *store, const size_t *rows, size_t count);

/* Its spans are empty if nothing is kept. */
row_origin originals_find(const originals *store, size_t row);

void originals_free(originals *store);

#endif
