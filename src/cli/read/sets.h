/* Files of row numbers. A sets file has one set a line, or "-" for the empty set, and a list has
 * its numbers spread over lines in any way. Both may also be a table with a header, or what select
 * prints. */
#ifndef CLI_READ_SETS_H
#define CLI_READ_SETS_H

#include "cli/read/dataset.h"

/* What the numbers in a file refer to. Those of rows are turned into the library's. */
typedef struct {
    const dataset *data;
    bool of_columns;
    const char *source; /* the name of its file */
} numbering;

static inline const char *numbered_noun(numbering numbers)
{
    return numbers.of_columns ? "column" : "row";
}

/* Call sets_free() whether or not one of these two succeeds. The second makes each number a set. */
bool sets_read(const char *path, numbering numbers, exemplar_sets *sets);
bool list_read(const char *path, numbering numbers, exemplar_sets *sets);
void sets_free(exemplar_sets *sets);

#endif
