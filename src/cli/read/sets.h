/* Files of row numbers. A sets file has one set a line, or "-" for the empty set, and a list has
 * its numbers spread over lines in any way. Both may also be a table with a header, or what select
 * prints. A mask may stand for a list or a set, and an array for a list. */
#ifndef CLI_READ_SETS_H
#define CLI_READ_SETS_H

#include "cli/read/masks.h"

/* Call sets_free() whether or not one of these two succeeds. The second makes each number a set. */
bool sets_read(const char *path, numbering numbers, exemplar_sets *sets);
bool list_read(const char *path, numbering numbers, exemplar_sets *sets);
void sets_free(exemplar_sets *sets);

#endif
