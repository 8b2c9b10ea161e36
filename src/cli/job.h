/* What select, evaluate and assign share: the data, its problem, and the common part of the report.
 */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "cli/arguments.h"
#include "cli/print.h"
#include "cli/read/sets.h"

typedef struct {
    const arguments *arguments;
    exemplar_matrix data, e0;
    double *weights;
    char *source; /* of a custom metric */
    exemplar_problem *problem;
    double started, seconds;
    bool interrupted;
} job;

/* Reads the data, e0, the weights and a custom metric. Call job_close() whether or not this succeeds. */
bool job_read(job *work, const arguments *parsed);

/* Reads another file, which must have as many columns as the data. */
bool job_read_vectors(const job *work, const char *path, exemplar_matrix *vectors);

/* Whether the data is a precomputed matrix, whose members are the numbers of its columns. */
bool job_is_precomputed(const job *work);

/* What the numbers in a file of members refer to. */
numbering job_numbering(const job *work);

/* Starts the clock and makes the problem. From here on, Ctrl-C cancels the library's call. */
bool job_start(job *work);

/* Stops the clock after the library's call, and complains if that failed. */
bool job_stop(job *work, exemplar_status status);

/* Adds the keys that every command has, and prints the object as print_json() does. */
bool job_print_json(const job *work, json_t *object);

/* Returns the exit status. */
int job_close(job *work, bool done);

double seconds_now(void);

#endif
