/* Sizes and elements of a batch. A batch has a limit on its rows and on its numbers, so that wide
 * files take no more memory than narrow ones. */
#include "cli/read/batch.h"

#include <stdio.h>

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

bool take_side_number(const read_options *options, column_role role, double x, row_origin *origin)
{
    char text[32];
    origin->cost = role == ROLE_COST ? x : origin->cost;
    return role != ROLE_GROUP ||
           vocabulary_number(options->groups,
                             (span){text, (size_t)snprintf(text, sizeof text, "%.17g", x + 0.0)},
                             &origin->group);
}
