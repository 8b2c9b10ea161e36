/* The ranks hold the numbers. Each function runs on all of them: the leader's call announces it,
 * and the followers then make the same call, with nothing in the arguments that the leader shares.
 */
#include "cli/mpi/steps.h"

#include "cli/base/message.h"
#include "cli/mpi/ranks.h"
#include "cli/mpi/slice.h"
#include "cli/options/parse.h"
#include "exemplar-mpi.h"

#include <stdlib.h>
#include <string.h>

typedef enum {
    READ,
    STANDARDIZE,
    START,
    EVALUATE_SETS,
    SELECT_ROWS,
    COMPLETE,
    PREVIEW,
    FETCH,
    END
} step;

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

static bool read_on_ranks(job *work)
{
    announce(READ);
    return slice_read(&own, work);
}

static bool standardize_on_ranks(job *work)
{
    announce(STANDARDIZE);
    return slice_standardize(&own, work);
}

static bool start_on_ranks(job *work)
{
    announce(START);
    exemplar_options options = job_options(work);
    exemplar_matrix e0 = work->e0.numbers;
    void *source = work->source, *column_weights = work->mixed.weights;
    bool done = slice_weigh(&own, work) && share_matrix(&e0) &&
                share_rows(&options.categories, &options.category_count) &&
                ranks_share(&column_weights, &(size_t){own.data.numbers.columns}, sizeof(double)) &&
                ranks_share(&source, &(size_t){source ? strlen(source) + 1 : 0}, 1);
    options.weights = own.weights.data;
    options.ranges = options.middles = NULL;
    options.e0_vector = e0.data ? &e0 : NULL;
    options.source = source;
    options.column_weights = column_weights;
    done = done && (exemplar_mpi_problem_new(&work->problem, MPI_COMM_WORLD, &own.data.numbers,
                                             &options) == EXEMPLAR_OK ||
                    FAIL("%s", exemplar_error()));
    free_shared(e0.data);
    free_shared(source);
    free_shared(column_weights);
    free_shared(options.categories);
    /* The library has its own copy of a precomputed matrix. */
    if (job_is_precomputed(work) && !work->arguments->given[FLAG_REPORT])
        dataset_drop_numbers(&own.data);
    work->info = exemplar_problem_info(work->problem);
    return done;
}

static bool evaluate_on_ranks(job *work, const exemplar_sets *sets, double *values, double *losses)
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

static bool select_on_ranks(job *work, const exemplar_select_options *options,
                            exemplar_result **result)
{
    announce(SELECT_ROWS);
    exemplar_select_options shared = *options;
    ranks_tell(0, &shared.k, sizeof shared.k);
    ranks_tell(0, &shared.last_k, sizeof shared.last_k);
    exemplar_matrix from = options->from ? *options->from : (exemplar_matrix){0},
                    given = options->given ? *options->given : (exemplar_matrix){0};
    const size_t *groups = options->groups;
    void *numbers[SIDES] = {0};
    bool done = share_matrix(&from) && share_matrix(&given) &&
                share_rows(&groups, &(size_t){work->groups.count});
    for (row_side side = SIDE_DEMANDS; done && side < SIDE_GROUPS; side++) {
        array values =
            (side_table[side].of_candidates ? job_of_candidates(work) : work)->numbers[side].values;
        done = ranks_share(&values.data, &values.count, sizeof(double));
        numbers[side] = values.data;
    }
    set_side_numbers(&shared, (const double *const *)numbers);
    shared.demands = shared.demands ? shared.demands + own.first : NULL;
    shared.groups = groups ? groups + own.first : NULL;
    shared.from = from.data ? &from : NULL;
    shared.given = given.data ? &given : NULL;
    done = done && share_rows(&shared.initial, &shared.initial_count) &&
           share_rows(&shared.candidates, &shared.candidate_count) &&
           job_stop(work, exemplar_select(work->problem, &shared, result));
    const void *const all[] = {from.data, given.data, groups, shared.initial, shared.candidates};
    for (size_t i = 0; i < LENGTH(all); i++)
        free_shared(all[i]);
    for (row_side side = 0; side < SIDES; side++)
        free_shared(numbers[side]);
    return done;
}

static bool complete_on_ranks(job *work, exemplar_result *result)
{
    announce(COMPLETE);
    const char *const *given = work->arguments->given;
    const size_t rows = given[FLAG_LABELS] || given[FLAG_REPORT] ? own.data.numbers.rows : 0;
    if (!ranks_collect(result->labels, rows, sizeof(size_t), &own.all_labels))
        return false;
    result->labels = own.all_labels.data;
    const bool shows_neighbours = given[FLAG_RADIUS] && given[FLAG_REPORT];
    if (!ranks_collect(result->neighbour_distances, shows_neighbours ? rows : 0, sizeof(double),
                       &own.all_neighbours))
        return false;
    result->neighbour_distances = own.all_neighbours.data;
    if (!ranks_collect(result->distances, given[FLAG_REPORT] ? rows : 0, sizeof(double),
                       &own.all_distances))
        return false;
    result->distances = own.all_distances.data;
    return slice_hand_in_records(&own, work, result->rows, result->count);
}

static bool preview_on_ranks(job *work, preview *some)
{
    (void)work;
    announce(PREVIEW);
    return slice_hand_in_preview(&own, some);
}

static bool fetch_on_ranks(job *work, const size_t *rows, size_t count, double *vectors)
{
    (void)work;
    announce(FETCH);
    if (!share_rows(&rows, &count))
        return false;
    const size_t numbers = count * own.data.numbers.columns;
    double *room = vectors ? memset(vectors, 0, numbers * sizeof *vectors)
                           : allocate_zeros(numbers, sizeof *room);
    const bool done = ranks_agree(room);
    if (done) {
        preview_copy_rows(&own.data, own.first, rows, count, room);
        ranks_overlay(room, numbers * sizeof *room);
    }
    free_shared(room);
    free_shared(rows);
    return done;
}

const job_steps ranks_steps = {read_on_ranks,     standardize_on_ranks, start_on_ranks,
                               evaluate_on_ranks, select_on_ranks,      complete_on_ranks,
                               preview_on_ranks,  fetch_on_ranks};

static void follow_step(step next, job *work, exemplar_result **result)
{
    exemplar_result copy = *result ? **result : (exemplar_result){0};
    if (next == READ)
        read_on_ranks(work);
    else if (next == STANDARDIZE)
        standardize_on_ranks(work);
    else if (next == START)
        start_on_ranks(work);
    else if (next == EVALUATE_SETS)
        evaluate_on_ranks(work, &(exemplar_sets){0}, NULL, NULL);
    else if (next == SELECT_ROWS)
        select_on_ranks(work, &work->arguments->selection, result);
    else if (next == COMPLETE)
        complete_on_ranks(work, &copy);
    else if (next == PREVIEW)
        preview_on_ranks(work, &(preview){.rows = {0}});
    else
        fetch_on_ranks(work, NULL, 0, NULL);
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
    return end_steps(0);
}

int end_steps(int status)
{
    announce(END);
    ranks_tell(0, &status, sizeof status);
    slice_free(&own);
    return status;
}
