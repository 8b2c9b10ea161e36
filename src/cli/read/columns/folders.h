/* The folders of a partitioned data set. One such as label=3/ gives all the rows within it the
 * value 3 in a column called label. */
#ifndef CLI_READ_COLUMNS_FOLDERS_H
#define CLI_READ_COLUMNS_FOLDERS_H

#include "cli/read/batch/batch.h"

/* Appends those of a path of DATA. Call folders_free() whether or not this succeeds. */
bool list_folders(const char *path, const read_options *options, array *folders);

/* The value of the one with that name, in any letter case, or NULL. */
const char *find_folder(const array *folders, span name);

/* Fills in file->folders from its path. They join the layout as its last fields, if it has names.
 */
bool add_folders(reading *file);

/* A file without names gets no such fields, but a folder can still give its rows' side. The second
 * function puts those into file->common. */
bool is_side_of_folder(const reading *file, row_side side);
bool take_sides_of_folders(reading *file);

#endif
