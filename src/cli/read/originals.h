/* The rows' names and records, held until it is known which rows are exemplars. A stream prunes
 * them as it goes. */
#ifndef CLI_READ_ORIGINALS_H
#define CLI_READ_ORIGINALS_H

#include "cli/read/batch/batch.h"
#include "cli/read/input/spool.h"

typedef struct {
    spool entries, bytes;
    size_t most_held; /* by each; unless that is 0, finish it before anything is looked up */
} originals;

/* `first` is the library's number for the batch's first row. A row with neither takes no room. */
bool originals_add(originals *store, const batch *rows, size_t first, bool with_records);

bool originals_finish(originals *store);

/* How many rows have a name or a record. */
size_t originals_count(const originals *store);

/* Forgets all but those rows, which are rising. All must be held in memory. */
void originals_prune(originals *store, const size_t *rows, size_t count);

/* Its spans are empty if nothing is kept, and last until the next call. */
row_origin originals_find(const originals *store, size_t row);

void originals_free(originals *store);

#endif
