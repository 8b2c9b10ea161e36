/* Tells the user what has become of a file's columns. */
#ifndef CLI_READ_COLUMNS_REMARKS_H
#define CLI_READ_COLUMNS_REMARKS_H

#include "cli/read/batch/batch.h"

/* One note says which columns are used and which are left out, unless all are plain numbers. Others
 * follow where a value may be meant in another way. */
void remark_on_columns(const reading *file, bool follows_data);

#endif
