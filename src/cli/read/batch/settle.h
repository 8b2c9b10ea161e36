/* The last step in telling a file's columns. Every reader takes it, once it has set their names and
 * roles from the file itself. */
#ifndef CLI_READ_BATCH_SETTLE_H
#define CLI_READ_BATCH_SETTLE_H

#include "cli/read/batch/layout.h"

/* Changes the roles as the options ask, counts the used columns, and tells what is left out. */
bool layout_settle(layout *columns, const read_options *options, const char *file);

#endif
