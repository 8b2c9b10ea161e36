/* The command "assign". It reads the exemplars' vectors or a model, and gives each row of DATA to
 * the nearest, or within capacities. */
#include "cli/base/message.h"
#include "cli/commands/commands.h"
#include "cli/job/pool.h"
#include "cli/job/saved_model.h"
#include "cli/write/json.h"
#include "cli/write/labels.h"

#include <math.h>
#include <stdlib.h>

static bool report(const job *work, const size_t *labels, const double *distances, double loss,
                   json_t *loads)
{
    const size_t rows = work->data.dropped.input_rows;
    const column columns[] = {
        {.name = "row"}, {"label", .counts = labels}, {"distance", .numbers = distances}};
    size_t unserved = 0;
    for (size_t row = 0; row < rows; row++)
        unserved += labels[row] == EXEMPLAR_UNSERVED && isinf(distances[row]);
    const column arrays[] = {{"labels", .counts = labels}, {"distances", .numbers = distances}};
    if (work->arguments->given[FLAG_JSON])
        return job_print_json(work,
                              json_pack("{so sI sO*}", "loss", json_number_or_null(loss),
                                        "unserved", (json_int_t)unserved, "loads", loads),
                              (json_arrays){arrays, LENGTH(arrays), rows});
    print_columns(columns, LENGTH(columns), rows);
    if (on_terminal())
        fprintf(results(), "\nloss %.11g\n", loss);
    return true;
}

/* Of a matrix, it leaves in the job the capacities of those columns alone. */
static bool read_exemplars(job *work, exemplar_sets *exemplars)
{
    const arguments *parsed = work->arguments;
    if (!job_is_precomputed(work)) {
        if (!job_read_members(work))
            return false;
        const exemplar_matrix *vectors =
            work->model ? &work->model->exemplars : &work->pool->data.numbers;
        *exemplars = (exemplar_sets){.count = vectors->rows, .vectors = vectors};
        if (!work->model && (parsed->given[FLAG_STANDARDIZE] || work->reading.categories))
            note("%s from these rows, so a row's label depends on the others (select --save and "
                 "assign --model keep those of the first data)",
                 work->reading.categories ? "the columns' ranges come"
                                          : "the columns' means and deviations come");
        return true;
    }
    array *all = &work->numbers[SIDE_CAPACITIES].values, own = {0};
    bool done = list_read(parsed->given[FLAG_EXEMPLARS], job_numbering(work), exemplars);
    for (size_t j = 0; done && all->data && j < exemplars->count; j++)
        done = array_append(&own,
                            (const double *)all->data +
                                (exemplars->rows[j] < all->count ? exemplars->rows[j] : 0),
                            sizeof(double));
    free(all->data);
    *all = own;
    return done;
}

/* It gives the loads only if there are capacities. */
static exemplar_status find_labels(const job *work, const exemplar_sets *exemplars, size_t *labels,
                                   double *distances, double *loss, double *loads)
{
    exemplar_select_options asked = work->arguments->selection;
    job_set_numbers(work, &asked);
    const exemplar_assign_options limits = {sizeof limits,        asked.capacity, asked.capacities,
                                            asked.capacity_equal, asked.min_size, asked.demands};
    return loads ? exemplar_assign_with_capacities(work->problem, exemplars, &limits, labels,
                                                   distances, loss, loads)
                 : exemplar_assign(work->problem, exemplars, labels, distances, loss);
}

/* Moves each row's results to its place among the input's rows. */
static void spread(const dropped_rows *dropped, size_t *labels, double *distances)
{
    for (size_t row = dropped->input_rows; row-- > 0;) {
        const size_t library_row = library_number(dropped, row);
        labels[row] = library_row == DROPPED ? NO_COUNT : labels[library_row];
        distances[row] = library_row == DROPPED ? NAN : distances[library_row];
    }
}

static bool assign(job *work, const exemplar_sets *exemplars)
{
    const dropped_rows *dropped = &work->data.dropped;
    size_t *labels = allocate_zeros(dropped->input_rows, sizeof *labels);
    double *distances = labels ? allocate_zeros(dropped->input_rows, sizeof *distances) : NULL;
    double loss = 0;
    const bool has_limits =
        work->arguments->given[FLAG_CAPACITY] || work->arguments->given[FLAG_MIN_SIZE];
    double *loads = distances ? allocate_zeros(exemplars->count, sizeof *loads) : NULL;
    bool done = loads && job_stop(work, find_labels(work, exemplars, labels, distances, &loss,
                                                    has_limits ? loads : NULL));
    if (done) {
        const bool written = write_labels(work->arguments->given[FLAG_LABELS], labels, dropped);
        spread(dropped, labels, distances);
        json_t *listed_loads = has_limits ? json_numbers(loads, exemplars->count) : NULL;
        done = report(work, labels, distances, loss, listed_loads) && written;
        json_decref(listed_loads);
    }
    free(loads);
    free(labels);
    free(distances);
    return done;
}

int run_assign(job *work)
{
    saved_model saved = {0};
    exemplar_sets exemplars = {0};
    const bool done =
        (work->arguments->given[FLAG_MODEL] ? saved_model_read(&saved, work) : job_read(work)) &&
        read_exemplars(work, &exemplars) && job_start(work) && assign(work, &exemplars);
    sets_free(&exemplars);
    const int status = job_close(work, done);
    saved_model_free(&saved);
    return status;
}
