/* Tells a file's format, and hands it to its reader. */
#include "cli/read/table.h"

#include "cli/message.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static bool read_any(input *in, const row_sink *sink, exemplar_matrix *table)
{
    if (input_skip(in, "\x93NUMPY"))
        return read_npy(in, sink, table);
    if (in->end >= 2 && in->buffer[0] == 0 && in->buffer[1] == 0)
        return read_idx(in, sink, table);
    if (!input_start_text(in))
        return false;
    if (input_skip(in, "PK\3\4"))
        return FAIL(
            "%s: this is a zip archive, such as .npz or .xlsx (save the numbers as .npy or CSV)",
            in->name);
    if (memchr(in->buffer, 0, in->end))
        return FAIL("%s: the format is not .npy, IDX or CSV in UTF-8", in->name);
    return read_csv(in, sink, table);
}

static bool read_file(const char *path, const row_sink *sink, exemplar_matrix *table)
{
    *table = (exemplar_matrix){0};
    input in;
    if (!input_open(&in, path))
        return false;
    const bool done = read_any(&in, sink, table);
    input_close(&in);
    return done && (table->rows > 0 || FAIL("%s: there are no rows of numbers", in.name));
}

bool table_read(const char *path, exemplar_matrix *table)
{
    return read_file(path, NULL, table);
}

bool table_stream(const char *path, row_sink sink)
{
    exemplar_matrix table;
    const bool done = read_file(path, &sink, &table);
    table_free(&table);
    return done;
}

size_t batch_rows(size_t columns)
{
    enum { MOST_BATCH_ROWS = 2048 };
    const size_t fit = MOST_COLUMNS / columns;
    return fit < MOST_BATCH_ROWS ? fit : MOST_BATCH_ROWS;
}

void table_free(exemplar_matrix *table)
{
    free((void *)table->data);
    table->data = NULL;
}

double table_at(const exemplar_matrix *table, size_t row, size_t column)
{
    const size_t at = row * table->columns + column;
    if (table->type == EXEMPLAR_UINT8)
        return ((const uint8_t *)table->data)[at];
    return table->type == EXEMPLAR_FP32 ? ((const float *)table->data)[at]
                                        : ((const double *)table->data)[at];
}
