/* Sizes and elements of a batch. A batch has a limit on its rows and on its numbers, so that wide
 * files take no more memory than narrow ones. */
#include "cli/read/batch/batch.h"

#include "cli/base/message.h"

#include <math.h>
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

bool judge_number(const reading *file, size_t row, size_t column, double x, bool *complete)
{
    const read_options *options = file->options;
    const column_role role = file->columns->roles[column];
    const bool may_be_missing =
        role == ROLE_USED && options->categories && !options->drop_incomplete;
    if ((role != ROLE_USED && role != ROLE_COST) || (x > 0 && options->has_distances) ||
        (isnan(x) && may_be_missing))
        return true;
    *complete = false;
    return (isnan(x) && options->drop_incomplete) ||
           FAIL("%s, row %zu, column %s: %s (%s%s)", file->in.name, row,
                label_of(file->columns, column).text,
                !isnan(x)                                 ? "infinity is not a finite number"
                : file->columns->format == FORMAT_PARQUET ? "the value is missing, or NaN"
                                                          : "NaN is not a number",
                isnan(x) ? "--drop-incomplete skips such rows" : "replace it",
                isnan(x) && options->is_data && !options->has_distances
                    ? ", and --metric gower skips the missing values"
                    : "");
}
