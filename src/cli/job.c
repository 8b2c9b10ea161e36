/* What select, evaluate and assign share. */
#include "cli/job.h"

#include "cli/array.h"
#include "cli/files.h"
#include "cli/message.h"
#include "cli/read/table.h"
#include "cli/read/text.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static atomic_int interrupt_seen;

static void on_interrupt(int signal_number)
{
    (void)signal_number;
    interrupt_seen = 1;
}

static void catch_interrupt(void)
{
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
}

static int on_progress(void *context, double done)
{
    (void)context;
    (void)done;
    return interrupt_seen;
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

static bool read_e0(job *work, const char *path)
{
    exemplar_matrix *e0 = &work->e0;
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
    bool done = table_read(path, &table);
    if (done && (table.columns != 1 || table.rows != work->data.rows))
        done = FAIL("%s has %zu rows of %zu columns, but the weights must be %zu rows of one",
                    input_name(path), table.rows, table.columns, work->data.rows);
    work->weights = done ? allocate_zeros(table.rows, sizeof(double)) : NULL;
    for (size_t i = 0; work->weights && i < table.rows; i++)
        work->weights[i] = table_at(&table, i, 0);
    table_free(&table);
    return work->weights != NULL;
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

bool job_read(job *work, const arguments *parsed)
{
    *work = (job){.arguments = parsed};
    return check_outputs(parsed) && (!parsed->custom_path || text_read(parsed->custom_path, &work->source)) && table_read(parsed->data, &work->data) &&
           (parsed->options.e0 != EXEMPLAR_E0_VECTOR || read_e0(work, parsed->given[FLAG_E0])) &&
           (!parsed->given[FLAG_WEIGHTS] || read_weights(work, parsed->given[FLAG_WEIGHTS]));
}

bool job_start(job *work)
{
    exemplar_options options = work->arguments->options;
    options.e0_vector = work->e0.data ? &work->e0 : NULL;
    options.weights = work->weights;
    options.coef0 = work->arguments->given[FLAG_COEF0] ? &work->arguments->coef0 : NULL;
    options.source = work->source;
    options.progress = on_progress;
    work->started = seconds_now();
    if (exemplar_problem_new(&work->problem, &work->data, &options) != EXEMPLAR_OK)
        return FAIL("%s", exemplar_error());
    /* Only now, since a driver may install a handler of its own when it starts. */
    catch_interrupt();
    const exemplar_info *info = exemplar_problem_info(work->problem);
    if (info->note)
        note("%s", info->note);
    if (options.kernel == EXEMPLAR_KERNEL_CELL && strcmp(info->device, "cpu") == 0)
        note("the device is cpu, which has no cell kernel (add --device opencl to run it)");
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
    signal(SIGINT, SIG_DFL);
    const exemplar_info *info = exemplar_problem_info(work->problem);
    const exemplar_type precision = work->arguments->options.precision;
    if (info->host_sets > 0 && (precision != EXEMPLAR_FP64 || strcmp(info->device, "cpu") != 0))
        note("%s was too coarse for %zu sets, which the host computed in double precision",
             precision_names[precision], info->host_sets);
    return true;
}

bool job_print_json(const job *work, json_t *object)
{
    const exemplar_info *info = exemplar_problem_info(work->problem);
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
