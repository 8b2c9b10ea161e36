/* A file of rows, whatever its format. It is read in batches, in constant memory. */
#ifndef CLI_READ_TABLE_H
#define CLI_READ_TABLE_H

#include "cli/read/batch/batch.h"

/* Tells the format, and fills in the layout before the first batch. If Ctrl-C stops it, it hands
 * over the whole rows that it has read, and fails without a word. Call layout_free() whether or not
 * this succeeds. */
bool table_stream(const char *path, const read_options *options, layout *columns, row_sink sink);

/* Whether read_options.slices works on it. A slice may have no rows. It says nothing. */
bool table_has_slices(const char *path, const read_options *options);

/* Whether it is anything but text, as far as can be told without taking from a pipe. */
bool table_is_binary(const char *path);

/* Notes dropped rows, and refuses a file with none left. Call it for the sum of a file's slices. */
bool table_check_rows(const char *path, size_t rows, size_t input_rows);

/* What the name's extension stands for; FORMAT_TEXT if it is none of the binary ones. */
file_format format_of_name(const char *path);

#endif
