/* The ranks hold the numbers. Each function runs on all of them: the leader's call announces it,
 * and the followers then make the same call, with nothing in the arguments that the leader shares.
 */
#include "cli/mpi/holder.h"

#include "cli/holder.h"
#include "cli/message.h"
#include "cli/mpi/ranks.h"
#include "cli/mpi/slice.h"
#include "exemplar-mpi.h"

#include <stdlib.h>
#include <string.h>

typedef enum { READ, STANDARDIZE, START, EVALUATE_SETS, SELECT_ROWS, COMPLETE, GLIMPSE, END } step;

static slice own;

static void announce(step next)
{
    if (own_rank() == 0)
        ranks_tell(0, &next, sizeof next);
}

/* The leader's elements are not its to free. */
static void free_shared(const void *elements)
{
    if (own_rank() > 0)
        free((void *)elements);
}

static bool share_rows(const size_t **rows, size_t *count)
{
    void *elements = (void *)*rows;
    const bool done = ranks_share(&elements, count, sizeof **rows);
    *rows = elements;
    return done;
}

/* It is dense, or has no data. */
static bool share_matrix(exemplar_matrix *matrix)
{
    void *elements = (void *)matrix->data;
    ranks_tell(0, matrix, sizeof *matrix);
    const bool done =
        ranks_share(&elements, &(size_t){matrix->rows * matrix->columns}, type_size(matrix->type));
    matrix->data = elements;
    return done;
}

bool holder_read(job *work)
{
    announce(READ);
    return slice_read(&own, work);
}

bool holder_standardize(job *work)
{
    announce(STANDARDIZE);
    return slice_standardize(&own, work);
}

bool holder_start(job *work)
{
    announce(START);
    exemplar_options options = job_options(work);
    exemplar_matrix e0 = work->e0.numbers;
    void *source = work->source;
    bool done = slice_weigh(&own, work) && share_matrix(&e0) &&
                ranks_share(&source, &(size_t){source ? strlen(source) + 1 : 0}, 1);
    options.weights = own.weights.data;
    options.e0_vector = e0.data ? &e0 : NULL;
    options.source = source;
    done = done && (exemplar_mpi_problem_new(&work->problem, MPI_COMM_WORLD, &own.data.numbers,
                                             &options) == EXEMPLAR_OK ||
                    FAIL("%s", exemplar_error()));
    free_shared(e0.data);
    free_shared(source);
    /* The library has its own copy of a precomputed matrix. */
    if (job_is_precomputed(work) && !work->arguments->given[FLAG_REPORT])
        dataset_drop_numbers(&own.data);
    work->info = exemplar_problem_info(work->problem);
    return done;
}

bool holder_evaluate(job *work, const exemplar_sets *sets, double *values, double *losses)
{
    announce(EVALUATE_SETS);
    exemplar_sets shared = *sets;
    exemplar_matrix vectors = sets->vectors ? *sets->vectors : (exemplar_matrix){0};
    ranks_tell(0, &shared.count, sizeof shared.count);
    bool done = share_rows(&shared.offsets, &(size_t){shared.count + 1}) &&
                share_rows(&shared.rows, &(size_t){shared.offsets ? shared.offsets[shared.count]
                                                                  : shared.count}) &&
                share_matrix(&vectors);
    shared.vectors = vectors.data ? &vectors : NULL;
    done = done && job_stop(work, exemplar_evaluate(work->problem, &shared, values, losses));
    free_shared(shared.offsets);
    free_shared(shared.rows);
    free_shared(vectors.data);
    return done;
}

bool holder_select(job *work, const exemplar_select_options *options, exemplar_result **result)
{
    announce(SELECT_ROWS);
    exemplar_select_options shared = *options;
    const bool done = share_rows(&shared.initial, &shared.initial_count) &&
                      share_rows(&shared.candidates, &shared.candidate_count) &&
                      job_stop(work, exemplar_select(work->problem, &shared, result));
    free_shared(shared.initial);
    free_shared(shared.candidates);
    return done;
}

bool holder_complete(job *work, exemplar_result *result)
{
    announce(COMPLETE);
    const char *const *given = work->arguments->given;
    const size_t rows = given[FLAG_LABELS] || given[FLAG_REPORT] ? own.data.numbers.rows : 0;
    if (!ranks_collect(result->labels, rows, sizeof(size_t), &own.all_labels))
        return false;
    result->labels = own.all_labels.data;
    return slice_hand_in_records(&own, work, result->rows, result->count);
}

bool holder_glimpse(job *work, const size_t *exemplars, size_t count, glimpse *some,
                    double *vectors)
{
    (void)work;
    announce(GLIMPSE);
    return ranks_agree(vectors) && slice_hand_in_glimpse(&own, exemplars, count, some, vectors);
}

static void follow_glimpse(job *work, const exemplar_result *result)
{
    const size_t count = job_is_precomputed(work) ? 0 : result->count;
    double *vectors = allocate_zeros(count * own.data.numbers.columns, sizeof *vectors);
    glimpse none = {.rows = {0}};
    holder_glimpse(work, result->rows, count, &none, vectors);
    free(vectors);
}

static void follow_step(step next, job *work, exemplar_result **result)
{
    exemplar_result copy = *result ? **result : (exemplar_result){0};
    if (next == READ)
        holder_read(work);
    else if (next == STANDARDIZE)
        holder_standardize(work);
    else if (next == START)
        holder_start(work);
    else if (next == EVALUATE_SETS)
        holder_evaluate(work, &(exemplar_sets){0}, NULL, NULL);
    else if (next == SELECT_ROWS)
        holder_select(work, &work->arguments->selection, result);
    else if (next == COMPLETE)
        holder_complete(work, &copy);
    else
        follow_glimpse(work, &copy);
}

static int end(int status)
{
    ranks_tell(0, &status, sizeof status);
    slice_free(&own);
    return status;
}

int follow(int argc, char **argv)
{
    arguments parsed = {0};
    job work = {.arguments = &parsed};
    exemplar_result *result = NULL;
    /* If these are wrong, the leader says so and announces no step. */
    if (argc > 1)
        parse_arguments(argc - 1, argv + 1, &parsed);
    for (step next = END; ranks_tell(0, &next, sizeof next), next != END;)
        follow_step(next, &work, &result);
    exemplar_result_free(result);
    job_close(&work, true);
    return end(0);
}

int dismiss_followers(int status)
{
    announce(END);
    return end(status);
}
