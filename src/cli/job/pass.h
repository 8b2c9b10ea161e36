/* One reading of a job's data in batches, scaled and with their weights. A stream reads a file
 * several times this way, and never holds it whole. */
#ifndef CLI_JOB_PASS_H
#define CLI_JOB_PASS_H

#include "cli/job/job.h"

typedef struct {
    job *work;
    /* The weights may be NULL. */
    bool (*take)(void *context, const batch *rows, const double *weights);
    void *context;
    bool scales;
    size_t rows; /* so far */

    /* For the progress bar: how many rows there are, or 0 if that is not known. */
    double all_rows;
    size_t readings;
    array scaled;
    size_t input_rows;
} pass;

/* The first reading fills in the data's layout, and reads the weights. It is the only one that
 * makes remarks. Free scaled.data after the last. */
bool pass_read(pass *own);

#endif
