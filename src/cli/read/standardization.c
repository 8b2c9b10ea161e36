/* Learns each column's mean and deviation, and scales rows by them. It uses West's weighted form of
 * Welford's update, so one reading is enough. */
#include "cli/read/standardization.h"

#include "cli/read/batch/batch.h"

#include <float.h>
#include <math.h>

bool standardization_learn(standardization *scale, const exemplar_matrix *rows,
                           const double *weights)
{
    if (!scale->columns)
        scale->columns = allocate_zeros(rows->columns, sizeof *scale->columns);
    for (size_t i = 0; scale->columns && i < rows->rows; i++) {
        const double weight = weights ? weights[i] : 1;
        if (!(weight > 0))
            continue;
        scale->weight += weight;
        const long double share = weight / scale->weight;
        for (size_t c = 0; c < rows->columns; c++) {
            column_moments *own = &scale->columns[c];
            const long double x = table_at(rows, i, c), step = x - own->mean;
            own->mean += share * step;
            own->squares += weight * step * (x - own->mean);
        }
    }
    return scale->columns != NULL;
}

static long double deviation(const standardization *scale, size_t column)
{
    const long double squares = scale->columns[column].squares;
    return squares > 0 ? sqrtl(squares / scale->weight) : 1;
}

void standardization_describe(const standardization *scale, size_t column,
                              exemplar_column *described)
{
    if (!scale->columns)
        return;
    described->mean[0] = (double)scale->columns[column].mean;
    described->mean[1] = (double)(scale->columns[column].mean - described->mean[0]);
    described->deviation = fmax((double)deviation(scale, column), DBL_MIN);
}

bool standardization_apply(const standardization *scale, exemplar_matrix *rows, array *room)
{
    if (!array_reserve(room, rows->rows * rows->columns, sizeof(double)))
        return false;
    enum { BAND = 64 };
    for (size_t top = 0; top < rows->rows; top += BAND)
        for (size_t c = 0; c < rows->columns; c++) {
            const long double mean = scale->columns[c].mean, factor = 1 / deviation(scale, c);
            exemplar_column own = {0};
            standardization_describe(scale, c, &own);
            for (size_t i = top; i < top + BAND && i < rows->rows; i++) {
                const double x = table_at(rows, i, c);
                ((double *)room->data)[i * rows->columns + c] =
                    scale->is_rounded ? (x - own.mean[0] - own.mean[1]) / own.deviation
                                      : (double)((x - mean) * factor);
            }
        }
    rows->data = room->data;
    rows->type = EXEMPLAR_FP64;
    return true;
}

double standardization_undo(const standardization *scale, size_t column, double x)
{
    return scale->columns ? (double)(scale->columns[column].mean + x * deviation(scale, column))
                          : x;
}
