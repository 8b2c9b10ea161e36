/* What the commands on data share. */
#include "cli/job.h"

#include "cli/array.h"
#include "cli/files.h"
#include "cli/interrupt.h"
#include "cli/message.h"
#include "cli/read/table.h"
#include "cli/read/text.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static int on_progress(void *context, double done)
{
    (void)context;
    (void)done;
    return interrupted();
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

bool job_read_vectors(const job *work, const char *path, exemplar_matrix *vectors)
{
    if (!table_read(path, vectors))
        return false;
    return vectors->columns == work->data.columns ||
           FAIL("%s has %zu columns, but %s has %zu", input_name(path), vectors->columns,
                input_name(work->arguments->data), work->data.columns);
}

bool job_read_e0(job *work)
{
    const char *path = work->arguments->given[FLAG_E0];
    exemplar_matrix *e0 = &work->e0;
    if (work->arguments->options.e0 != EXEMPLAR_E0_VECTOR)
        return true;
    if (!table_read(path, e0))
        return FAIL("--e0 takes origin, mean, none, or a file that holds one row");
    /* A one-dimensional array reads as a column. */
    if (e0->columns == 1 && e0->rows == work->data.columns) {
        e0->columns = e0->rows;
        e0->rows = 1;
    }
    return (e0->rows == 1 && e0->columns == work->data.columns) ||
           FAIL("%s has %zu rows of %zu columns, but e0 must be one row of %zu", input_name(path),
                e0->rows, e0->columns, work->data.columns);
}

static bool read_weights(job *work, const char *path)
{
    exemplar_matrix table;
    const bool done =
        table_read(path, &table) &&
        (table.columns == 1 || FAIL("%s has %zu columns, but the weights must be one to a row",
                                    input_name(path), table.columns));
    work->weights = done ? allocate_zeros(table.rows, sizeof(double)) : NULL;
    work->weight_count = table.rows;
    for (size_t i = 0; work->weights && i < table.rows; i++)
        work->weights[i] = table_at(&table, i, 0);
    table_free(&table);
    return work->weights != NULL;
}

bool job_has_weights_for(const job *work, size_t rows, bool are_all)
{
    if (!work->weights || rows == work->weight_count || (rows < work->weight_count && !are_all))
        return true;
    return FAIL("%s has %zu weights, but %s has %s%zu rows",
                input_name(work->arguments->given[FLAG_WEIGHTS]), work->weight_count,
                input_name(work->arguments->data), are_all ? "" : "at least ", rows);
}

bool job_is_precomputed(const job *work)
{
    return work->arguments->options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
}

numbering job_numbering(const job *work)
{
    const char *name = input_name(work->arguments->data);
    return job_is_precomputed(work) ? (numbering){work->data.columns, "column", name}
                                    : (numbering){work->data.rows, "row", name};
}

bool job_open(job *work, const arguments *parsed)
{
    *work = (job){.arguments = parsed};
    return check_outputs(parsed) &&
           (!parsed->custom_path || text_read(parsed->custom_path, &work->source)) &&
           (!parsed->given[FLAG_WEIGHTS] || read_weights(work, parsed->given[FLAG_WEIGHTS]));
}

bool job_read(job *work, const arguments *parsed)
{
    return job_open(work, parsed) && table_read(parsed->data, &work->data) && job_read_e0(work) &&
           job_has_weights_for(work, work->data.rows, true);
}

exemplar_options job_options(const job *work)
{
    exemplar_options options = work->arguments->options;
    options.e0_vector = work->e0.data ? &work->e0 : NULL;
    options.coef0 = work->arguments->given[FLAG_COEF0] ? &work->arguments->coef0 : NULL;
    options.source = work->source;
    options.progress = on_progress;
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
    exemplar_options options = job_options(work);
    options.weights = work->weights;
    work->started = seconds_now();
    if (exemplar_problem_new(&work->problem, &work->data, &options) != EXEMPLAR_OK)
        return FAIL("%s", exemplar_error());
    job_runs_on(work, exemplar_problem_info(work->problem));
    /* The library has its own copy. */
    if (!work->arguments->given[FLAG_OUTPUT])
        table_free(&work->data);
    return true;
}

bool job_stop(job *work, exemplar_status status)
{
    work->seconds = seconds_now() - work->started;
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
    table_free(&work->data);
    table_free(&work->e0);
    free(work->weights);
    free(work->source);
    if (work->interrupted)
        return EXIT_INTERRUPTED;
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
