/* A job is one run of a command on data. It holds the data, its weights and e0, and the library's
 * problem. */
#ifndef CLI_JOB_JOB_H
#define CLI_JOB_JOB_H

#include "cli/job/mixed_columns.h"
#include "cli/job/preview.h"
#include "cli/job/ranges.h"
#include "cli/job/weights.h"
#include "cli/options/arguments.h"
#include "cli/read/dataset.h"
#include "cli/read/sets.h"

typedef struct job job;

/* The steps that touch the numbers of DATA. Those lie in this process, or are spread over the ranks
 * of exemplar-mpi. Each step complains of its own failure. */
typedef struct {
    /* Fills in work->data, except perhaps for the numbers themselves. */
    bool (*read)(job *work);
    /* Learns work->scale from the numbers, and scales them. */
    bool (*standardize)(job *work);
    /* Makes work->problem, with the job's weights. */
    bool (*start)(job *work);
    /* These two end with job_stop(). */
    bool (*evaluate)(job *work, const exemplar_sets *sets, double *values, double *losses);
    bool (*select)(job *work, const exemplar_select_options *options, exemplar_result **result);
    /* Unless it is NULL, it gathers what the output files need into work->data and a copy of the
     * result. */
    bool (*complete)(job *work, exemplar_result *result);
    /* These are for the report and the model. The second writes the vectors of some rows, as the
     * library has them. */
    bool (*preview)(job *work, preview *some);
    bool (*fetch)(job *work, const size_t *rows, size_t count, double *vectors);
} job_steps;

struct job {
    const arguments *arguments;
    const job_steps *steps;
    dataset data, e0, given;
    read_options reading;             /* those of the arguments, with this job's vocabularies */
    row_weights numbers[SIDE_GROUPS]; /* for each side that is a number */
    job *pool;                        /* a job of its own for the file of pool_path(), or NULL */
    const exemplar_model *model;      /* that of --model */
    vocabulary group_names;
    array groups; /* of size_t, one for each row */
    mixed_columns mixed;
    column_ranges ranges;
    standardization scale;
    char *source; /* of a custom metric */
    exemplar_problem *problem;
    const exemplar_info *info;
    exemplar_profile profile; /* of the handles whose work has ended */
    double started, seconds;
    bool shows_progress; /* that of the library's calls */
    double deadline;     /* at which they are cancelled; 0: none */
    bool interrupted;
};

/* A job starts with its arguments and steps alone. This checks the outputs, and reads a custom
 * metric. Call job_close() whether or not this succeeds. */
bool job_open(job *work);

/* The part of that which fills in work->reading. */
void job_set_reading(job *work);

/* The same as job_open(), and then reads the data whole, with its weights and e0, and scales it. */
bool job_read(job *work);

/* Parts of that. The first reads all of DATA in this process, and the second needs its layout. */
bool job_read_data(job *work, const read_options *options);
bool job_read_e0(job *work);
bool job_finish_sides(job *work);

/* Takes in some rows that are not scaled, if a model, a report or a stream needs the ranges. */
bool job_needs_ranges(const job *work);
bool job_learn_ranges(job *work, const exemplar_matrix *rows);

/* Reads more rows of the data's kind, and scales them alike. */
bool job_read_vectors(const job *work, const char *path, dataset *vectors);

/* The options for a file of such rows, and what is done with it once it has been read. */
read_options job_options_beside(const job *work);
bool job_match_vectors(const job *work, const char *path, dataset *vectors);

/* Puts the numbers of each row in the order of another layout's columns, by their names. */
bool job_match_columns(const job *work, const layout *wanted, const char *path, dataset *rows,
                       bool by_rows);

/* The job whose rows are the candidates. */
static inline const job *job_of_candidates(const job *work)
{
    return work->pool ? work->pool : work;
}

/* Reads the side's file, which has a plain list of so many numbers, into work->numbers. */
bool job_read_list(job *work, row_side side, size_t count, const char *owner);

/* Gives a selection the job's numbers for each side. */
void job_set_numbers(const job *work, exemplar_select_options *options);

/* Whether the data is a precomputed matrix, whose members are the numbers of its columns. */
bool job_is_precomputed(const job *work);

/* What a number of a used column stands for in a mixed table, as mixed_word() gives it. */
static inline const char *job_word(const job *work, size_t column, double x, date_text *room)
{
    const layout *columns = &work->data.columns;
    return work->reading.categories
               ? mixed_word(&work->mixed, columns, used_column(columns, column), x, room)
               : NULL;
}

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

/* Returns the exit status. */
int job_close(job *work, bool done);

#endif
