/* A stream's answer, measured on all the rows of a file. Each batch is a problem of its own. */
#include "cli/job/final_pass.h"

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/profile.h"
#include "cli/base/progress.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    job *work;
    const exemplar_result *answer;
    size_t *labels;
    double *distances, *caps; /* all three for one batch */
    FILE *labels_file;
    size_t labelled;
    double *sizes;
    long double weight, loss, value;
} running_sums;

bool assign_rows(job *work, const exemplar_matrix *rows, const exemplar_matrix *vectors,
                 size_t *labels, double *distances)
{
    exemplar_options options = job_options(work);
    options.e0 = EXEMPLAR_E0_NONE;
    options.e0_vector = NULL;
    /* A batch is too small to be worth a device, unless only that knows the metric. */
    options.device = options.source ? work->info->device : "cpu";
    exemplar_problem *problem;
    exemplar_status status = exemplar_problem_new(&problem, rows, &options);
    if (status == EXEMPLAR_OK)
        status =
            exemplar_assign(problem, &(exemplar_sets){.count = vectors->rows, .vectors = vectors},
                            labels, distances, NULL);
    if (problem)
        profile_add(&work->profile, exemplar_problem_info(problem)->profile);
    exemplar_problem_free(problem);
    return status == EXEMPLAR_OK ||
           (status != EXEMPLAR_ERROR_CANCELLED && FAIL("%s", exemplar_error()));
}

static void write_labels_of(running_sums *sums, const batch *rows)
{
    for (size_t i = 0; sums->labels_file && sums->labelled < rows->input_rows; sums->labelled++) {
        const bool retained = i < rows->numbers.rows && rows->origins[i].number == sums->labelled;
        fprintf(sums->labels_file, "%lld\n", retained ? (long long)sums->labels[i++] : -1);
    }
}

static bool take_batch(void *context, const batch *rows, const double *weights)
{
    running_sums *sums = context;
    job *work = sums->work;
    const exemplar_result *answer = sums->answer;
    const double start = seconds_now();
    if (rows->numbers.rows > 0 &&
        (!assign_rows(work, &rows->numbers, &answer->vectors, sums->labels, sums->distances) ||
         (answer->e0.rows > 0 &&
          !assign_rows(work, &rows->numbers, &answer->e0, NULL, sums->caps))))
        return false;
    work->seconds += seconds_now() - start;
    for (size_t i = 0; i < rows->numbers.rows; i++) {
        const double weight = weights ? weights[i] : 1;
        sums->sizes[sums->labels[i]] += weight;
        sums->weight += weight;
        sums->loss += weight > 0 ? (long double)weight * sums->distances[i] : 0;
        sums->value += (long double)weight * fmax(sums->caps[i] - sums->distances[i], 0);
    }
    write_labels_of(sums, rows);
    return true;
}

static bool read_again(pass *again, running_sums *sums)
{
    const char *path = sums->work->arguments->given[FLAG_LABELS];
    output file;
    if (path && !output_open(&file, path))
        return false;
    sums->labels_file = path ? file.stream : NULL;
    again->take = take_batch;
    again->context = sums;
    const bool done = pass_read(again);
    again->context = NULL;
    return path ? output_close(&file, done) : done;
}

bool measure_on_file(pass *reading_again, exemplar_result *answer, double *sizes)
{
    const size_t most = batch_rows(1);
    running_sums sums = {reading_again->work,
                         answer,
                         allocate_zeros(most, sizeof(size_t)),
                         allocate_zeros(most, sizeof(double)),
                         allocate_zeros(most, sizeof(double)),
                         .sizes = sizes};
    const bool done =
        sums.labels && sums.distances && sums.caps && read_again(reading_again, &sums);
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
