/* exemplar assign */
#include "cli/array.h"
#include "cli/commands.h"
#include "cli/files.h"
#include "cli/job.h"
#include "cli/message.h"
#include "cli/read/table.h"

#include <stdlib.h>

static bool report(const job *work, const size_t *labels, const double *distances, double loss)
{
    const size_t rows = work->data.rows;
    const column columns[] = {
        {.name = "row"}, {"label", .counts = labels}, {"distance", .numbers = distances}};
    if (work->arguments->given[FLAG_JSON])
        return job_print_json(work, json_pack("{so so so}", "labels", json_column(columns[1], rows),
                                              "distances", json_column(columns[2], rows), "loss",
                                              json_number_or_null(loss)));
    print_columns(columns, LENGTH(columns), rows);
    if (on_terminal())
        printf("\nloss %.11g\n", loss);
    return true;
}

static bool read_exemplars(const job *work, exemplar_matrix *vectors, exemplar_sets *exemplars)
{
    const char *path = work->arguments->given[FLAG_EXEMPLARS];
    if (job_is_precomputed(work))
        return list_read(path, job_numbering(work), exemplars);
    const bool done = job_read_vectors(work, path, vectors);
    *exemplars = (exemplar_sets){.count = vectors->rows, .vectors = vectors};
    return done;
}

static bool assign(job *work, const exemplar_sets *exemplars)
{
    size_t *labels = allocate_zeros(work->data.rows, sizeof *labels);
    double *distances = labels ? allocate_zeros(work->data.rows, sizeof *distances) : NULL,
           loss = 0;
    bool done = distances && job_stop(work, exemplar_assign(work->problem, exemplars, labels,
                                                            distances, &loss));
    if (done) {
        const bool written =
            write_numbers(work->arguments->given[FLAG_LABELS], labels, work->data.rows);
        done = report(work, labels, distances, loss) && written;
    }
    free(labels);
    free(distances);
    return done;
}

int run_assign(const arguments *parsed)
{
    job work;
    exemplar_matrix vectors = {0};
    exemplar_sets exemplars = {0};
    const bool done = job_read(&work, parsed) && read_exemplars(&work, &vectors, &exemplars) &&
                      job_start(&work) && assign(&work, &exemplars);
    sets_free(&exemplars);
    table_free(&vectors);
    return job_close(&work, done);
}
