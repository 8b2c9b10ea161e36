/* The exemplars of select or stream, in the user's terms. The table, --output and the report all
 * start from these. */
#ifndef CLI_WRITE_PICKS_H
#define CLI_WRITE_PICKS_H

#include "cli/write/json.h"

typedef struct {
    const job *work, *source; /* the second has the exemplars' rows: the same, or its pool */
    exemplar_result result;
    size_t *numbers;     /* in the input */
    char **names;        /* in UTF-8; NULL if the rows have none */
    const char **groups; /* NULL if there are none */
    /* Where DATA is several files: each exemplar's, by number and by name in UTF-8, and its row
     * there. */
    size_t *file_numbers, *file_rows;
    char **files;
    char **file_names; /* one for each file that has an exemplar; `files` points to them */
} picks;

/* The result must outlive them. Call picks_free() whether or not this succeeds. */
bool picks_init(picks *own, const job *work, const exemplar_result *result);
void picks_free(picks *own);

/* Prints the table and the loss or, with --json, the object and the keys in `more`, which it takes
 * over. */
bool picks_print(const picks *own, json_t *more);

/* What the selection has lowered, and the bound on that. */
typedef struct {
    const char *name;
    double reached, bound;
} measure;

measure picks_measure(const picks *own);

typedef struct {
    char text[128];
} verdict;

/* What is known of the loss: how near the best it is, or that it is an estimate. It may be empty.
 */
verdict picks_verdict(const picks *own);

/* Writes --output, if it is given. */
bool picks_write(const picks *own);

#endif
