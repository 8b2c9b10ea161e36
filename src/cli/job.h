/* What the commands on data share: the data, its problem, and the common part of the results. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "cli/arguments.h"
#include "cli/dataset.h"
#include "cli/print.h"
#include "cli/read/sets.h"
#include "cli/weights.h"

typedef struct {
    const arguments *arguments;
    dataset data, e0;
    row_weights weights;
    scaling scale;
    char *source; /* of a custom metric */
    exemplar_problem *problem;
    const exemplar_info *info;
    double started, seconds;
    bool shows_progress; /* that of the library's calls */
    double deadline;     /* at which they are cancelled; 0: none */
    bool interrupted;
} job;

/* Checks the outputs, and reads a custom metric. Call job_close() whether or not this succeeds. */
bool job_open(job *work, const arguments *parsed);

/* The same, and then reads the data whole, with its weights and e0, and scales it. */
bool job_read(job *work, const arguments *parsed);

/* Parts of that. The first reads all of DATA in this process, and the second needs its layout. */
bool job_read_data(job *work, const read_options *options);
bool job_read_e0(job *work);

/* Reads more rows of the data's kind, and scales them alike. */
bool job_read_vectors(const job *work, const char *path, dataset *vectors);

/* Whether the data is a precomputed matrix, whose members are the numbers of its columns. */
bool job_is_precomputed(const job *work);

/* What the numbers in a file of members refer to. */
numbering job_numbering(const job *work);

/* All but the weights. Ctrl-C cancels the library's calls once job_runs_on() has named the device.
 */
exemplar_options job_options(job *work);
void job_runs_on(job *work, const exemplar_info *info);

/* Starts the clock and makes the problem. */
bool job_start(job *work);

/* Stops the clock after the library's call, and complains if that failed. */
bool job_stop(job *work, exemplar_status status);

/* Adds the keys that every command has, and prints the object as print_json() does. */
bool job_print_json(const job *work, json_t *object);

/* Returns the exit status. */
int job_close(job *work, bool done);

#endif
