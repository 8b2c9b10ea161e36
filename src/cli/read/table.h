/* A file of rows, whatever its format. It is read in batches, in constant memory. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "cli/read/layout.h"
#include "cli/read/lines.h"

#define MOST_ROWS ((size_t)0x7fffffff)
#define MOST_COLUMNS ((size_t)1 << 20)

/* A row beside its numbers. */
typedef struct {
    size_t number; /* among the input's rows, dropped ones included */
    span name;     /* its text columns */
    span record;   /* as in the input; for a binary file, all its columns in the layout's type */
} row_origin;

typedef struct {
    exemplar_matrix numbers; /* dense, of the used columns; it may have no rows */
    const row_origin *origins;
    size_t input_rows; /* so far */
} batch;

/* It complains of its own failures. */
typedef struct {
    bool (*take)(void *context, const batch *rows);
    void *context;
} row_sink;

/* Tells the format, and fills in the layout before the first batch. If Ctrl-C stops it, it hands
 * over the whole rows that it has read, and fails without a word. Call layout_free() whether or not
 * this succeeds. */
bool table_stream(const char *path, const read_options *options, layout *columns, row_sink sink);

/* Whether read_options.slices works on it. A slice may have no rows. It says nothing. */
bool table_has_slices(const char *path, const read_options *options);

/* Where a slice starts. The first ones are the larger. */
static inline size_t slice_start(size_t rows, size_t slice, size_t slices)
{
    return rows / slices * slice + (slice < rows % slices ? slice : rows % slices);
}

/* Notes dropped rows, and refuses a file with none left. Call it for the sum of a file's slices. */
bool table_check_rows(const char *path, size_t rows, size_t input_rows);

/* What the name's extension stands for; FORMAT_TEXT if it is none of the binary ones. */
file_format format_of_name(const char *path);

/* The most rows of that width in a batch. */
size_t batch_rows(size_t columns);

/* For dense matrices of the types that readers give. */
size_t type_size(exemplar_type type);
double table_at(const exemplar_matrix *table, size_t row, size_t column);

/* What the reader of each format gets. */
typedef struct {
    input in;
    const read_options *options;
    layout *columns;
    row_sink sink;
} reading;

bool read_condensed(reading *file, bool (*read_any)(reading *file));
bool read_text(reading *file);
bool read_idx(reading *file);
bool read_npy(reading *file);
bool read_vecs(reading *file, file_format format);

/* FORMAT_FVECS or FORMAT_BVECS if the file starts like one, else FORMAT_ANY. */
file_format guess_vecs(input *in);

#endif
