/* What the commands on data share. */
#include "cli/job.h"

#include "cli/files.h"
#include "cli/holder.h"
#include "cli/interrupt.h"
#include "cli/message.h"
#include "cli/progress.h"
#include "cli/read/text.h"
#include "cli/suggest.h"

#include <stdlib.h>
#include <string.h>

static int on_progress(void *context, double done)
{
    const job *work = context;
    if (work->shows_progress)
        progress_show(done);
    return interrupted() || (work->deadline > 0 && seconds_now() > work->deadline);
}

static bool read_like_data(const job *work, const char *path, dataset *rows)
{
    const read_options options = {.like = &work->data.columns};
    return dataset_read(rows, path, &options);
}

bool job_read_vectors(const job *work, const char *path, dataset *vectors)
{
    const size_t columns = work->data.columns.used;
    return read_like_data(work, path, vectors) &&
           (vectors->numbers.columns == columns ||
            FAIL("%s has %zu columns, but %s has %zu", input_name(path), vectors->numbers.columns,
                 input_name(work->arguments->data), columns)) &&
           dataset_scale(vectors, &work->scale);
}

bool job_read_e0(job *work)
{
    const char *path = work->arguments->given[FLAG_E0];
    const size_t columns = work->data.columns.used;
    exemplar_matrix *e0 = &work->e0.numbers;
    if (work->arguments->options.e0 != EXEMPLAR_E0_VECTOR)
        return true;
    if (!read_like_data(work, path, &work->e0)) {
        suggestion nearest = suggest_for(path, strlen(path));
        suggest_choices(&nearest, "origin|mean|none");
        return FAIL("--e0 takes origin, mean, none, or a file that holds one row%s",
                    nearest.advice);
    }
    /* A one-dimensional array reads as a column. */
    if (e0->columns == 1 && e0->rows == columns) {
        e0->columns = e0->rows;
        e0->rows = 1;
    }
    if (e0->rows != 1 || e0->columns != columns)
        return FAIL("%s has %zu rows of %zu columns, but e0 must be one row of %zu",
                    input_name(path), e0->rows, e0->columns, columns);
    return dataset_scale(&work->e0, &work->scale);
}

bool job_read_weights(job *work)
{
    const char *path = work->arguments->given[FLAG_WEIGHTS];
    /* Beside data with decimal commas, a comma separates no columns here either. */
    const read_options options = {.separator = work->data.columns.mark == ',' ? ';' : '\0'};
    const exemplar_matrix *weights = &work->weights.numbers;
    if (!path || weights->data)
        return true;
    if (!dataset_read(&work->weights, path, &options))
        return false;
    if (weights->columns != 1)
        return FAIL("%s has %zu columns, but the weights must be one to a row", input_name(path),
                    weights->columns);
    for (size_t i = 0; i < weights->rows; i++)
        if (table_at(weights, i, 0) < 0)
            return FAIL("%s: the weight of row %zu is %g, but must not be negative",
                        input_name(path), i, table_at(weights, i, 0));
    return true;
}

bool job_has_weights_for(const job *work, size_t input_rows, bool are_all)
{
    const exemplar_matrix *weights = &work->weights.numbers;
    if (!weights->data || input_rows == weights->rows || (input_rows < weights->rows && !are_all))
        return true;
    return FAIL("%s has %zu weights, but %s has %s%zu rows",
                input_name(work->arguments->given[FLAG_WEIGHTS]), weights->rows,
                input_name(work->arguments->data), are_all ? "" : "at least ", input_rows);
}

static bool keep_weights(job *work)
{
    const dataset *data = &work->data;
    bool done = job_read_weights(work) && job_has_weights_for(work, data->dropped.input_rows, true);
    for (size_t i = 0; done && work->weights.numbers.data && i < data->numbers.rows; i++) {
        const double weight = table_at(&work->weights.numbers, input_number(&data->dropped, i), 0);
        done = array_append(&work->kept_weights, &weight, sizeof weight);
    }
    return done;
}

bool job_is_precomputed(const job *work)
{
    return work->arguments->options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
}

numbering job_numbering(const job *work)
{
    const char *name = input_name(work->arguments->data);
    return job_is_precomputed(work)
               ? (numbering){work->data.numbers.columns, "column", name, NULL}
               : (numbering){work->data.dropped.input_rows, "row", name, &work->data.dropped};
}

bool job_open(job *work, const arguments *parsed)
{
    *work = (job){.arguments = parsed};
    return check_outputs(parsed) &&
           (!parsed->custom_path || text_read(parsed->custom_path, &work->source));
}

bool job_read(job *work, const arguments *parsed)
{
    return job_open(work, parsed) && holder_read(work) && check_fit(parsed, &work->data.columns) &&
           keep_weights(work) && (!parsed->given[FLAG_STANDARDIZE] || holder_standardize(work)) &&
           job_read_e0(work);
}

exemplar_options job_options(job *work)
{
    exemplar_options options = work->arguments->options;
    options.e0_vector = work->e0.numbers.data ? &work->e0.numbers : NULL;
    options.coef0 = work->arguments->given[FLAG_COEF0] ? &work->arguments->coef0 : NULL;
    options.source = work->source;
    options.progress = on_progress;
    options.progress_context = work;
    return options;
}

void job_runs_on(job *work, const exemplar_info *info)
{
    work->info = info;
    catch_interrupt();
    if (info->note)
        note("%s", info->note);
    if (work->arguments->options.kernel == EXEMPLAR_KERNEL_CELL && strcmp(info->device, "cpu") == 0)
        note("the device is cpu, which has no cell kernel (add --device opencl to run it)");
}

bool job_start(job *work)
{
    work->started = seconds_now();
    if (!holder_start(work))
        return false;
    job_runs_on(work, exemplar_problem_info(work->problem));
    work->shows_progress = true;
    progress_start(!work->arguments->given[FLAG_QUIET]);
    return true;
}

bool job_stop(job *work, exemplar_status status)
{
    work->seconds = seconds_now() - work->started;
    progress_clear();
    work->interrupted = status == EXEMPLAR_ERROR_CANCELLED;
    if (status != EXEMPLAR_OK)
        return FAIL("%s", work->interrupted ? "interrupted" : exemplar_error());
    release_interrupt();
    const exemplar_info *info = work->info;
    const exemplar_type precision = work->arguments->options.precision;
    if (info->host_sets > 0 && (precision != EXEMPLAR_FP64 || strcmp(info->device, "cpu") != 0))
        note("%s was too coarse for %zu sets, which the host computed in double precision",
             precision_names[precision], info->host_sets);
    return true;
}

bool job_print_json(const job *work, json_t *object)
{
    const exemplar_info *info = work->info;
    const exemplar_options *options = &work->arguments->options;
    json_t *common = json_pack("{sI sI ss ss ss ss ss sf}", "rows", (json_int_t)info->rows,
                               "columns", (json_int_t)info->columns, "device", info->device,
                               "device_name", info->device_name, "kernel", info->kernel,
                               "precision", precision_names[options->precision], "e0",
                               e0_names[options->e0], "seconds", work->seconds);
    if (json_object_update(object, common) != 0) {
        json_decref(object);
        object = NULL;
    }
    json_decref(common);
    return print_json(object);
}

int job_close(job *work, bool done)
{
    exemplar_problem_free(work->problem);
    dataset_free(&work->data);
    dataset_free(&work->e0);
    dataset_free(&work->weights);
    free(work->kept_weights.data);
    free(work->scale.columns);
    free(work->source);
    if (work->interrupted)
        return EXIT_INTERRUPTED;
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
