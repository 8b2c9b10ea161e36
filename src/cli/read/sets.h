/* A sets file: one set a line, as row numbers with spaces or commas between, or "-" if it is empty.
 */
#ifndef CLI_SETS_H
#define CLI_SETS_H

#include "exemplar.h"

#include <stdbool.h>

/* The row numbers must be below `rows`, which is how many the file called `source` has. Call
 * sets_free() whether or not this succeeds. */
bool sets_read(const char *path, size_t rows, const char *source, exemplar_sets *sets);
void sets_free(exemplar_sets *sets);

#endif
