/* The fields of a Parquet file, and the columns that they become. A list of numbers becomes as many
 * columns as it is long. */
#ifndef CLI_READ_BINARY_SCHEMA_H
#define CLI_READ_BINARY_SCHEMA_H

#include "cli/base/duckdb.h"
#include "cli/read/batch/batch.h"

typedef enum { HOLDS_OTHER, HOLDS_TEXT, HOLDS_DATES, HOLDS_NUMBERS } field_content;

typedef struct {
    char *name;
    field_content content;
    exemplar_type type; /* the least that holds its numbers */
    bool is_list;
    size_t first, width; /* its columns */
} parquet_field;

typedef struct {
    database base;
    descriptor_path path;
    parquet_field *fields;
    size_t count;
    bool has_rows;
} parquet_file;

/* It starts as zeros. Call parquet_close() whether or not this succeeds. */
bool parquet_open(parquet_file *own, input *in);
void parquet_close(parquet_file *own);

/* Adds the file to the query, as a table whose fields are called c0, c1 and so on. */
void parquet_say_table(parquet_file *own);

/* Looks at the first rows, for the lists' lengths and the columns' roles. Without rows, it
 * leaves the layout empty. */
bool parquet_describe(parquet_file *own, const read_options *options, layout *columns);

#endif
