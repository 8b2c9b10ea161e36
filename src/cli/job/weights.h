/* The numbers of --weights, --costs or the like: a column of DATA, or a file. A file's rows are
 * matched to those of DATA by name if both have names, and else by position. */
#ifndef CLI_JOB_WEIGHTS_H
#define CLI_JOB_WEIGHTS_H

#include "cli/base/name_index.h"
#include "cli/read/dataset.h"

enum { MOST_KEY_COLUMNS = 8 };

/* The columns of one file that together name a row. */
typedef struct {
    size_t count, columns[MOST_KEY_COLUMNS];
} key_columns;

typedef struct {
    const char *path, *data_path; /* the first is NULL if there is no file */

    row_side side;
    const char *column_name; /* or NULL */
    dataset file;            /* read at the first batch of DATA */
    size_t column;           /* of the weights, among the file's numbers */
    key_columns data_key;    /* none if rows are matched by position */
    name_index names;
    bool *taken;
    bool is_reordered;
    array values; /* of doubles: one for each row that has been taken */
} row_weights;

/* Appends the weights of a batch of DATA to `values`. The batch must show its records. */
bool weights_take(row_weights *own, const layout *data, const batch *rows);

/* Call after the last batch, with the count of the input's rows. DATA may then be read again. */
bool weights_finish(row_weights *own, size_t input_rows);

void weights_free(row_weights *own);

#endif
