/* Follows the lowest and the highest number of each column. A missing value counts for neither. */
#include "cli/job/ranges.h"

#include "cli/read/batch/batch.h"

#include <math.h>
#include <stdlib.h>

static bool start(column_ranges *own, size_t columns)
{
    own->seen = allocate_zeros(columns, sizeof *own->seen);
    own->lows = own->seen ? allocate_zeros(4 * columns, sizeof(double)) : NULL;
    if (!own->lows)
        return false;
    own->columns = columns;
    own->highs = own->lows + columns;
    own->widths = own->highs + columns;
    own->middles = own->widths + columns;
    for (size_t c = 0; c < 2 * columns; c++)
        own->lows[c] = NAN;
    return true;
}

static bool see_words(array *seen, const exemplar_matrix *rows, size_t column)
{
    for (size_t i = 0; i < rows->rows; i++) {
        const double word = table_at(rows, i, column);
        while (word >= (double)seen->count)
            if (!array_append(seen, &(bool){false}, sizeof(bool)))
                return false;
        if (word >= 0)
            ((bool *)seen->data)[(size_t)word] = true;
    }
    return true;
}

bool ranges_learn(column_ranges *own, const layout *columns, const exemplar_matrix *rows,
                  bool minds_words)
{
    if (!own->lows && !start(own, rows->columns))
        return false;
    for (size_t c = 0; c < own->columns; c++) {
        for (size_t i = 0; i < rows->rows; i++) {
            own->lows[c] = fmin(own->lows[c], table_at(rows, i, c));
            own->highs[c] = fmax(own->highs[c], table_at(rows, i, c));
        }
        own->widths[c] = fmax(own->highs[c] - own->lows[c], 0);
        own->middles[c] = isnan(own->lows[c]) ? 0 : own->lows[c] / 2 + own->highs[c] / 2;
    }
    for (size_t c = 0, used = 0; minds_words && c < columns->width;
         used += columns->roles[c++] == ROLE_USED)
        if (columns->roles[c] == ROLE_USED && columns->kinds[c] == KIND_CATEGORY &&
            !see_words(&own->seen[used], rows, used))
            return false;
    return true;
}

void ranges_free(column_ranges *own)
{
    for (size_t c = 0; c < own->columns; c++)
        free(own->seen[c].data);
    free(own->seen);
    free(own->lows);
}
