/* exemplar stream. A file is read three times: for the sample, for the sieves, and for the loss. */
#include "cli/array.h"
#include "cli/commands.h"
#include "cli/files.h"
#include "cli/interrupt.h"
#include "cli/message.h"
#include "cli/read/table.h"
#include "cli/tally.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    job work;
    exemplar_stream *stream;
    exemplar_status (*feed)(exemplar_stream *, const exemplar_matrix *, const double *);
    size_t rows; /* in this reading */
    bool is_file;
} streaming;

static bool start(streaming *run, size_t columns)
{
    job *work = &run->work;
    work->data.columns = columns;
    if (!job_read_e0(work))
        return false;
    const exemplar_options options = job_options(work);
    if (exemplar_stream_new(&run->stream, columns, &options, &work->arguments->streaming) !=
        EXEMPLAR_OK)
        return FAIL("%s", exemplar_error());
    job_runs_on(work, exemplar_stream_info(run->stream));
    return true;
}

/* The first Ctrl-C stops the reading, and only a second one cancels the library's work. */
static void heed_interrupt(job *work)
{
    work->interrupted = work->interrupted || interrupted();
    forget_interrupt();
}

static bool take_batch(void *context, const exemplar_matrix *rows)
{
    streaming *run = context;
    job *work = &run->work;
    const double began = seconds_now();
    heed_interrupt(work);
    if ((!run->stream && !start(run, rows->columns)) ||
        !job_has_weights_for(work, run->rows + rows->rows, false))
        return false;
    const exemplar_status status =
        run->feed(run->stream, rows, work->weights ? work->weights + run->rows : NULL);
    run->rows += rows->rows;
    work->seconds += seconds_now() - began;
    if (status != EXEMPLAR_OK)
        return status != EXEMPLAR_ERROR_CANCELLED && FAIL("%s", exemplar_error());
    return !work->interrupted;
}

static bool read_once(streaming *run)
{
    job *work = &run->work;
    run->rows = 0;
    const bool done = table_stream(work->arguments->data, (row_sink){take_batch, run});
    heed_interrupt(work);
    return done && job_has_weights_for(work, run->rows, true);
}

/* True also if Ctrl-C stopped it after some rows. */
static bool read_all(streaming *run)
{
    const job *work = &run->work;
    const size_t k = work->arguments->streaming.k;
    catch_interrupt();
    run->feed = run->is_file ? exemplar_stream_survey : exemplar_stream_push;
    bool done = read_once(run) &&
                (run->rows >= k || FAIL("k is %zu, but must be from 1 to %zu, the number of rows",
                                        k, run->rows));
    if (done && run->is_file) {
        /* The reader has made its remarks. */
        const bool quiet = silence_notes(true);
        run->feed = exemplar_stream_push;
        done = read_once(run);
        silence_notes(quiet);
    }
    if (!done && work->interrupted && !run->stream)
        return FAIL("interrupted");
    return done || work->interrupted;
}

static bool report(const job *work, const exemplar_result *result)
{
    const column rows = {"row", .counts = result->rows}, sizes = {"size", .numbers = result->sizes};
    if (work->arguments->given[FLAG_JSON])
        return job_print_json(
            work, json_pack("{so so so so sb so}", "exemplars", json_column(rows, result->count),
                            "sizes", json_column(sizes, result->count), "loss",
                            json_number_or_null(result->loss), "value",
                            json_number_or_null(result->value), "estimated", result->estimated,
                            "vectors", json_rows(&result->vectors)));
    const column columns[] = {{.name = "rank"}, rows, sizes};
    const char *caveat = result->estimated ? " (an estimate from the sample, as are the sizes)" : "";
    print_columns(columns, LENGTH(columns), result->count);
    if (on_terminal())
        printf("\nloss %.11g%s\n", result->loss, caveat);
    fflush(stdout);
    note("%zu exemplars of %zu rows, loss %.11g%s, in %.2f s on %s (%s)", result->count,
         work->info->rows, result->loss, caveat, work->seconds, work->info->device,
         work->info->kernel);
    return true;
}

static void explain_count(const job *work, const exemplar_result *result)
{
    const exemplar_stream_options *options = &work->arguments->streaming;
    const bool published = options->optimizer != EXEMPLAR_STREAM_BEST && !options->refine;
    if (result->count < options->k)
        note("there are only %zu of %zu exemplars: %s", result->count, options->k,
             published ? "the best sieve accepted no more (--refine fills it up)"
                       : "no more rows of the sample are distinct");
}

/* On a pipe, Ctrl-C is a way to end, and the answer is whole. On a file it is not, so no file is
 * replaced. */
static bool deliver(streaming *run, exemplar_result answer, bool is_whole)
{
    job *work = &run->work;
    double *sizes = allocate_zeros(answer.count, sizeof *sizes);
    bool written = sizes != NULL;
    if (written && is_whole && run->is_file && answer.count > 0) {
        const bool quiet = silence_notes(true);
        written = tally_file(work, &answer, sizes);
        silence_notes(quiet);
        is_whole = !interrupted();
        heed_interrupt(work);
    }
    if (is_whole) {
        explain_count(work, &answer);
        written = write_rows(work->arguments->given[FLAG_OUTPUT], &answer.vectors, NULL,
                             answer.count) &&
                  written;
    }
    const bool reported = report(work, &answer);
    free(sizes);
    return reported && written;
}

static bool finish(streaming *run)
{
    job *work = &run->work;
    if (work->interrupted)
        note("interrupted after %zu rows; finishing the answer (Ctrl-C again cuts that short)",
             run->rows);
    exemplar_result *result;
    const double began = seconds_now();
    const exemplar_status status = exemplar_stream_result(run->stream, &result);
    work->seconds += seconds_now() - began;
    const bool is_whole = status == EXEMPLAR_OK && !(run->is_file && work->interrupted);
    heed_interrupt(work);
    const bool done = result ? deliver(run, *result, is_whole) : FAIL("%s", exemplar_error());
    exemplar_result_free(result);
    return done;
}

static bool suits_a_pipe(const arguments *parsed)
{
    if (parsed->streaming.optimizer == EXEMPLAR_STREAM_SALSA && parsed->streaming.length == 0)
        return FAIL("salsa changes its thresholds at shares of the stream, so on a pipe it needs "
                    "--length, the number of rows");
    return !parsed->given[FLAG_LABELS] ||
           FAIL("--labels needs a file, since a pipe's rows are gone when the exemplars are known "
                "(write --output, and then use \"exemplar assign\")");
}

int run_stream(const arguments *parsed)
{
    struct stat data;
    /* A file that is not there is for the reader to complain of. */
    streaming run = {.is_file = strcmp(parsed->data, "-") != 0 &&
                                (stat(parsed->data, &data) != 0 || S_ISREG(data.st_mode))};
    if (!run.is_file && !suits_a_pipe(parsed))
        return EXIT_USAGE;
    const bool done = job_open(&run.work, parsed) && read_all(&run) && finish(&run);
    exemplar_stream_free(run.stream);
    return job_close(&run.work, done);
}
