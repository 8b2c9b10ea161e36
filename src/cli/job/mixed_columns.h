/* What the library must know of a mixed table's columns, and their values in the user's own terms.
 * Categories are numbers in a vocabulary, and dates are days since 1970. */
#ifndef CLI_JOB_MIXED_COLUMNS_H
#define CLI_JOB_MIXED_COLUMNS_H

#include "cli/read/batch/batch.h"

/* It starts as zeros. */
typedef struct {
    vocabulary words;
    array categories; /* the numbers of those columns, among the used ones */

    double *weights; /* NULL unless they are given */
} mixed_columns;

/* Lists the categories, and reads the text of --column-weights unless that is NULL. */
bool mixed_describe(mixed_columns *own, const layout *columns, const char *weights,
                    const char *file);

typedef struct {
    char text[32];
} date_text;

/* The word or the date that a number stands for, or NULL if it is only a number or is missing. */
const char *mixed_word(const mixed_columns *own, const layout *columns, size_t column, double x,
                       date_text *room);

void mixed_free(mixed_columns *own);

#endif
