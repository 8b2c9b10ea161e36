/* The command "assign". It reads the exemplars' vectors, and gives each row of DATA to the
 * nearest. */
#include "cli/base/message.h"
#include "cli/commands/commands.h"
#include "cli/write/json.h"
#include "cli/write/labels.h"

#include <math.h>
#include <stdlib.h>

static bool report(const job *work, const size_t *labels, const double *distances, double loss)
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
                              json_pack("{so sI}", "loss", json_number_or_null(loss), "unserved",
                                        (json_int_t)unserved),
                              (json_arrays){arrays, LENGTH(arrays), rows});
    print_columns(columns, LENGTH(columns), rows);
    if (on_terminal())
        fprintf(results(), "\nloss %.11g\n", loss);
    return true;
}

static bool read_exemplars(const job *work, dataset *vectors, exemplar_sets *exemplars)
{
    const char *path = work->arguments->given[FLAG_EXEMPLARS];
    if (job_is_precomputed(work))
        return list_read(path, job_numbering(work), exemplars);
    const bool done = job_read_vectors(work, path, vectors);
    *exemplars = (exemplar_sets){.count = vectors->numbers.rows, .vectors = &vectors->numbers};
    return done;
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
    bool done = distances &&
                job_stop(work, exemplar_assign(work->problem, exemplars, labels, distances, &loss));
    if (done) {
        const bool written = write_labels(work->arguments->given[FLAG_LABELS], labels, dropped);
        spread(dropped, labels, distances);
        done = report(work, labels, distances, loss) && written;
    }
    free(labels);
    free(distances);
    return done;
}

int run_assign(job *work)
{
    dataset vectors = {.most_held = 0};
    exemplar_sets exemplars = {0};
    const bool done = job_read(work) && read_exemplars(work, &vectors, &exemplars) &&
                      job_start(work) && assign(work, &exemplars);
    sets_free(&exemplars);
    dataset_free(&vectors);
    return job_close(work, done);
}
