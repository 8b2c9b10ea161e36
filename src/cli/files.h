/* The files that the command writes. Each appears whole or not at all. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "cli/arguments.h"
#include "cli/dropped.h"

/* These refuse, before any long work, an output that is also an input or cannot be written; and one
 * that does not suit the data. */
bool check_outputs(const arguments *parsed);
bool check_fit(const arguments *parsed, const layout *columns);

/* Writes a line for each row of the input, with -1 for one that was dropped or is unserved. It does
 * nothing if `path` is NULL. */
bool write_labels(const char *path, const size_t *labels, const dropped_rows *dropped);

#endif
