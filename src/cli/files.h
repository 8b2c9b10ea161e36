/* Files that the command writes. Each appears whole or not at all. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "cli/arguments.h"

/* Refuses, before any long work, an output that is also an input or cannot be written. */
bool check_outputs(const arguments *parsed);

/* These do nothing if `path` is NULL. If `rows` is, they are the table's first. */
bool write_numbers(const char *path, const size_t *numbers, size_t count);
bool write_rows(const char *path, const exemplar_matrix *table, const size_t *rows, size_t count);

#endif
