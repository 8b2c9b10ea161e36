/* The report's page while it is written, and its parts. Each has a limit, which keeps the whole
 * under 5 MB. */
#ifndef EXM_CLI_WRITE_REPORT_PAGE_H
#define EXM_CLI_WRITE_REPORT_PAGE_H

#include "cli/job/preview.h"
#include "cli/write/picks.h"

typedef struct {
    FILE *to; /* in memory, so that its length is known */
    job *work;
    const picks *own;
    const preview *some;
    const double *vectors; /* the exemplars', or NULL for a precomputed matrix */
    size_t columns;
} page;

/* Users' text, cut short if it is long. */
void write_name(FILE *to, const char *name);

/* Some of DATA's rows and how they are served: all of them or, for a stream, those of the preview.
 */
typedef struct {
    size_t count;
    const size_t *rows; /* NULL: from 0 onwards */
    const size_t *labels;
    const double *distances;
} served_rows;

served_rows served_rows_of(const page *own);

/* Writes the vectors of some of those, by their places among them. */
bool fetch_served(const page *own, const size_t *places, size_t count, double *vectors);

/* Each of these has a file of its own. */
bool write_map(const page *own);
bool write_random_loss(const page *own);
bool write_clusters(const page *own);
bool write_column_shares(const page *own);

#endif
