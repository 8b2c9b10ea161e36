/* A sets file: one set a line, as row numbers with spaces or commas between, or "-" if it is empty.
 */
#ifndef CLI_SETS_H
#define CLI_SETS_H

#include "cli/dropped.h"

/* What the numbers in a file refer to. */
typedef struct {
    size_t count;
    const char *noun;            /* "row" or "column" */
    const char *source;          /* the file that has so many of them */
    const dropped_rows *dropped; /* or NULL; the numbers are turned into the library's */
} numbering;

/* Call sets_free() whether or not one of these two succeeds. The second takes all the numbers,
 * however they are spread over lines, and makes each a set. */
bool sets_read(const char *path, numbering numbers, exemplar_sets *sets);
bool list_read(const char *path, numbering numbers, exemplar_sets *sets);
void sets_free(exemplar_sets *sets);

#endif
