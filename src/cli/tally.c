/* A stream's answer, measured on all the rows of a file. Each batch is a problem of its own. */
#include "cli/tally.h"

#include "cli/array.h"
#include "cli/message.h"
#include "cli/output.h"
#include "cli/read/table.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    job *work;
    const exemplar_result *answer;
    size_t *labels;
    double *distances, *caps; /* all three for one batch */
    FILE *labels_file;
    size_t rows;
    double *sizes;
    long double weight, loss, value;
} tally;

static exemplar_status assign_batch(const tally *sums, const exemplar_matrix *rows)
{
    const exemplar_result *answer = sums->answer;
    const exemplar_sets exemplars = {.count = answer->count, .vectors = &answer->vectors};
    exemplar_options options = job_options(sums->work);
    options.e0 = EXEMPLAR_E0_NONE;
    options.e0_vector = NULL;
    /* Assignment is the host's work, unless only a device knows the metric. */
    options.device = options.source ? sums->work->info->device : "cpu";
    exemplar_problem *problem;
    exemplar_status status = exemplar_problem_new(&problem, rows, &options);
    if (status == EXEMPLAR_OK)
        status = exemplar_assign(problem, &exemplars, sums->labels, sums->distances, NULL);
    if (status == EXEMPLAR_OK && answer->e0.rows > 0)
        status = exemplar_assign(problem, &(exemplar_sets){.count = 1, .vectors = &answer->e0}, NULL,
                                 sums->caps, NULL);
    exemplar_problem_free(problem);
    return status;
}

static bool take_batch(void *context, const exemplar_matrix *rows)
{
    tally *sums = context;
    job *work = sums->work;
    if (rows->columns != work->data.columns || rows->rows > work->info->rows - sums->rows)
        return FAIL("%s: the file changed while it was being read", work->arguments->data);
    const double start = seconds_now();
    const exemplar_status status = assign_batch(sums, rows);
    work->seconds += seconds_now() - start;
    if (status != EXEMPLAR_OK)
        return status != EXEMPLAR_ERROR_CANCELLED && FAIL("%s", exemplar_error());
    for (size_t i = 0; i < rows->rows; i++, sums->rows++) {
        const double weight = work->weights ? work->weights[sums->rows] : 1;
        sums->sizes[sums->labels[i]] += weight;
        sums->weight += weight;
        sums->loss += weight > 0 ? (long double)weight * sums->distances[i] : 0;
        sums->value += (long double)weight * fmax(sums->caps[i] - sums->distances[i], 0);
        if (sums->labels_file)
            fprintf(sums->labels_file, "%zu\n", sums->labels[i]);
    }
    return true;
}

static bool read_again(tally *sums)
{
    const job *work = sums->work;
    const char *path = work->arguments->given[FLAG_LABELS];
    output file;
    if (path && !output_open(&file, path))
        return false;
    sums->labels_file = path ? file.stream : NULL;
    const bool done = table_stream(work->arguments->data, (row_sink){take_batch, sums}) &&
                      (sums->rows == work->info->rows ||
                       FAIL("%s: the file changed while it was being read", work->arguments->data));
    return path ? output_close(&file, done) : done;
}

bool tally_file(job *work, exemplar_result *answer, double *sizes)
{
    const size_t batch = batch_rows(work->data.columns);
    tally sums = {work,
                  answer,
                  allocate_zeros(batch, sizeof(size_t)),
                  allocate_zeros(batch, sizeof(double)),
                  allocate_zeros(batch, sizeof(double)),
                  .sizes = sizes};
    const bool done = sums.labels && sums.distances && sums.caps && read_again(&sums);
    if (done) {
        answer->loss = (double)(sums.loss / sums.weight);
        answer->value = answer->e0.rows ? (double)(sums.value / sums.weight) : 0 - answer->loss;
        answer->sizes = sizes;
        answer->estimated = 0;
    }
    free(sums.labels);
    free(sums.distances);
    free(sums.caps);
    return done;
}
