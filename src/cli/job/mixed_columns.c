/* Lists the categories of a mixed table, and follows the ranges of its numbers. It also turns
 * numbers back into words and dates. */
#include "cli/job/mixed_columns.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

bool mixed_find_categories(mixed_columns *own, const layout *columns)
{
    own->categories.count = 0;
    for (size_t c = 0, used = 0; c < columns->width; used += columns->roles[c++] == ROLE_USED)
        if (columns->roles[c] == ROLE_USED && columns->kinds[c] == KIND_CATEGORY &&
            !array_append(&own->categories, &used, sizeof used))
            return false;
    return true;
}

bool mixed_learn_ranges(mixed_columns *own, const exemplar_matrix *rows)
{
    const size_t columns = rows->columns;
    if (!own->lows) {
        if (!(own->lows = allocate_zeros(3 * columns, sizeof(double))))
            return false;
        own->ranges = own->lows + 2 * columns;
        for (size_t c = 0; c < 2 * columns; c++)
            own->lows[c] = NAN;
    }
    double *highs = own->lows + columns;
    for (size_t c = 0; c < columns; c++) {
        for (size_t i = 0; i < rows->rows; i++) {
            own->lows[c] = fmin(own->lows[c], table_at(rows, i, c));
            highs[c] = fmax(highs[c], table_at(rows, i, c));
        }
        own->ranges[c] = fmax(highs[c] - own->lows[c], 0);
    }
    return true;
}

const char *mixed_word(const mixed_columns *own, column_kind kind, double x, date_text *room)
{
    if (kind == KIND_NUMBER || !(fabs(x) < 1e8))
        return NULL;
    if (kind == KIND_CATEGORY)
        return x >= 0 && x < (double)own->words.words.count
                   ? vocabulary_word(&own->words, (size_t)x)
                   : NULL;
    const time_t seconds = (time_t)round(x * 24 * 60 * 60);
    struct tm date;
    if (!gmtime_r(&seconds, &date))
        return NULL;
    if (x == floor(x))
        strftime(room->text, sizeof room->text, "%Y-%m-%d", &date);
    else
        strftime(room->text, sizeof room->text, "%Y-%m-%d %H:%M:%S", &date);
    return room->text;
}

void mixed_free(mixed_columns *own)
{
    vocabulary_free(&own->words);
    free(own->categories.data);
    free(own->lows);
}
