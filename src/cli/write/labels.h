/* The file of --labels, with one cluster number a line. It appears whole or not at all. */
#ifndef CLI_WRITE_LABELS_H
#define CLI_WRITE_LABELS_H

#include "cli/read/dropped.h"

/* Writes a line for each row of the input, with -1 for one that was dropped or is unserved. It does
 * nothing if `path` is NULL. */
bool write_labels(const char *path, const size_t *labels, const dropped_rows *dropped);

#endif
