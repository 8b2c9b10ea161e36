/* DuckDB, which reads and writes Parquet. It is loaded when first needed, so the few parts of its C
 * interface that are used are declared here. They have been the same since its version 1.0. */
#ifndef CLI_BASE_DUCKDB_H
#define CLI_BASE_DUCKDB_H

#include "cli/base/array.h"
#include "cli/base/span.h"

#include <stdint.h>

typedef struct {
    uint64_t counts[3];
    void *pointers[3];
} duck_result;

/* A connection to an empty database in memory, which loads and installs no extension. It starts as
 * zeros. */
typedef struct {
    const char *file; /* what its errors are about */
    void *connection, *statement, *chunk;
    duck_result result;
    array query;
    bool failed; /* it has complained, and does nothing more */
    size_t rows; /* of the chunk */
} database;

bool database_open(database *base, const char *file);
void database_close(database *base);

/* Adds to the next query. Users' text goes in by database_say_name() alone. */
void database_say(database *base, const char *format, ...) __attribute__((format(printf, 2, 3)));
void database_say_name(database *base, const char *name);

/* Runs that query. Its rows then come in chunks, as they are made. */
bool database_run(database *base);

/* False at the end, or after a failure. */
bool database_next_chunk(database *base);

/* One column of the chunk. A list has its elements in a column of their own. */
typedef struct {
    void *handle;
    const void *data;
    const uint64_t *present; /* a bit for each row, or NULL if all are */
} duck_vector;

typedef struct {
    uint64_t first, length;
} duck_list;

duck_vector database_vector(const database *base, size_t column);
duck_vector vector_elements(duck_vector lists);

/* It is empty if the value is missing. */
span vector_text(duck_vector texts, size_t row);

static inline bool vector_has(duck_vector own, size_t row)
{
    return !own.present || own.present[row / 64] >> row % 64 & 1;
}

#endif
