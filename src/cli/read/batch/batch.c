/* Sizes and elements of a batch. A batch has a limit on its rows and on its numbers, so that wide
 * files take no more memory than narrow ones. */
#include "cli/read/batch/batch.h"

#include <stdio.h>
#include <stdlib.h>

size_t batch_rows(size_t columns)
{
    enum { MOST_BATCH_ROWS = 2048 };
    const size_t fit = MOST_COLUMNS / columns;
    return fit < MOST_BATCH_ROWS ? fit : MOST_BATCH_ROWS;
}

size_t type_size(exemplar_type type)
{
    return type == EXEMPLAR_UINT8 ? 1 : type == EXEMPLAR_FP32 ? sizeof(float) : sizeof(double);
}

double table_at(const exemplar_matrix *table, size_t row, size_t column)
{
    const size_t at = row * table->columns + column;
    if (table->type == EXEMPLAR_UINT8)
        return ((const uint8_t *)table->data)[at];
    return table->type == EXEMPLAR_FP32 ? ((const float *)table->data)[at]
                                        : ((const double *)table->data)[at];
}

double record_number(const layout *columns, span record, size_t column)
{
    union {
        double full;
        float single;
    } number = {0};
    const size_t size = type_size(columns->type);
    return table_at(
        &(exemplar_matrix){memcpy(&number, record.text + column * size, size), columns->type}, 0,
        0);
}

bool number_as_word(vocabulary *words, double x, size_t *number)
{
    char text[32];
    snprintf(text, sizeof text, "%.17g", x + 0.0);
    return vocabulary_number(words, span_of(text), number);
}

void folders_free(array *folders)
{
    for (folder *own = folders->data; folders->count > 0; folders->count--, own++) {
        free(own->name);
        free(own->value);
    }
    free(folders->data);
}

span folder_value(const reading *file, size_t source)
{
    const folder *all = file->folders.data;
    return span_of(source == NO_SOURCE ? "" : all[source - file->columns->own_fields].value);
}
