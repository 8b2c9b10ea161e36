/* What the commands on data share: the data, its problem, and the common part of the report.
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
    size_t weight_count;
    char *source; /* of a custom metric */
    exemplar_problem *problem;
    const exemplar_info *info;
    double started, seconds;
    bool interrupted;
} job;

/* Checks the outputs, and reads the weights and a custom metric. Call job_close() whether or not this
 * succeeds. */
bool job_open(job *work, const arguments *parsed);

/* The same, and then reads the data and e0. */
bool job_read(job *work, const arguments *parsed);

/* These two are part of that. The first needs only data.columns. */
bool job_read_e0(job *work);
bool job_has_weights_for(const job *work, size_t rows, bool are_all);

/* All but the weights. Ctrl-C cancels the library's calls once job_runs_on() has named the device. */
exemplar_options job_options(const job *work);
void job_runs_on(job *work, const exemplar_info *info);

/* Reads another file, which must have as many columns as the data. */
bool job_read_vectors(const job *work, const char *path, exemplar_matrix *vectors);

/* Whether the data is a precomputed matrix, whose members are the numbers of its columns. */
bool job_is_precomputed(const job *work);

/* What the numbers in a file of members refer to. */
numbering job_numbering(const job *work);

/* Starts the clock and makes the problem. */
bool job_start(job *work);

/* Stops the clock after the library's call, and complains if that failed. */
bool job_stop(job *work, exemplar_status status);

/* Adds the keys that every command has, and prints the object as print_json() does. */
bool job_print_json(const job *work, json_t *object);

/* Returns the exit status. */
int job_close(job *work, bool done);

double seconds_now(void);

#endif
