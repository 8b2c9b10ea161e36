/* exemplar stream. A file is read for the sample, for the sieves and for the loss, and before that
 * for --standardize or the ranges of gower. */
#include "cli/base/interrupt.h"
#include "cli/base/message.h"
#include "cli/base/profile.h"
#include "cli/base/progress.h"
#include "cli/commands/commands.h"
#include "cli/job/final_pass.h"
#include "cli/read/files.h"
#include "cli/write/model.h"
#include "cli/write/report/report.h"

#include <stdlib.h>
#include <string.h>

/* After Ctrl-C on a file, the answer gets so many seconds. */
#define GRACE 0.3

typedef struct {
    job work;
    pass reading;
    exemplar_stream *stream;
    bool is_file, surveys;
    size_t prune_at; /* so many originals */
    preview some;
} streaming;

static bool succeeded(exemplar_status status)
{
    return status == EXEMPLAR_OK ||
           (status != EXEMPLAR_ERROR_CANCELLED && FAIL("%s", exemplar_error()));
}

static bool start(streaming *run, size_t columns)
{
    job *work = &run->work;
    if (!job_read_e0(work))
        return false;
    const exemplar_options options = job_options(work);
    if (!succeeded(
            exemplar_stream_new(&run->stream, columns, &options, &work->arguments->streaming)))
        return false;
    job_runs_on(work, exemplar_stream_info(run->stream));
    return true;
}

/* The first Ctrl-C stops the reading, and only a second one cancels the library's work. */
static void heed_interrupt(job *work)
{
    work->interrupted = work->interrupted || interrupted();
    forget_interrupt();
}

static bool learn_batch(void *context, const batch *rows, const double *weights)
{
    job *work = &((streaming *)context)->work;
    return job_learn_ranges(work, &rows->numbers) &&
           (work->reading.categories ||
            standardization_learn(&work->scale, &rows->numbers, weights));
}

/* Names and records are kept only for the rows that the stream holds, or the report may show. */
static bool prune(streaming *run)
{
    originals *retained = &run->work.data.originals;
    const size_t *positions;
    size_t count;
    if (originals_count(retained) <= run->prune_at)
        return true;
    if (!succeeded(exemplar_stream_held(run->stream, &positions, &count)))
        return false;
    array kept = {0};
    const size_t *shown = run->some.rows.data;
    bool done = true;
    for (size_t i = 0, j = 0; done && (i < count || j < run->some.rows.count);) {
        const size_t held = i < count ? positions[i] : SIZE_MAX,
                     other = j < run->some.rows.count ? shown[j] : SIZE_MAX;
        done = array_append(&kept, held < other ? &held : &other, sizeof held);
        i += held <= other;
        j += other <= held;
    }
    if (done)
        originals_prune(retained, kept.data, kept.count);
    run->prune_at = 2 * kept.count;
    free(kept.data);
    return done;
}

/* The sample's rows may be picked even if Ctrl-C comes before they are pushed. */
static bool keep_surveyed(streaming *run)
{
    dataset *data = &run->work.data;
    run->prune_at = 0;
    const bool done = prune(run);
    data->earlier = data->originals;
    data->originals = (originals){.most_held = 0};
    return done;
}

static bool take_batch(void *context, const batch *rows, const double *weights)
{
    streaming *run = context;
    job *work = &run->work;
    const size_t first = run->reading.rows;
    const double began = seconds_now();
    heed_interrupt(work);
    if (!run->stream && !start(run, rows->numbers.columns))
        return false;
    if (!run->is_file && !job_learn_ranges(work, &rows->numbers))
        return false;
    const bool is_new = run->surveys || !run->is_file;
    if (is_new ? !dataset_note(&work->data, rows)
               : !originals_add(&work->data.originals, rows, first, work->data.keeps_records))
        return false;
    if (is_new && work->arguments->given[FLAG_REPORT] &&
        !preview_add(&run->some, &rows->numbers, first))
        return false;
    const bool taken = succeeded((run->surveys ? exemplar_stream_survey : exemplar_stream_push)(
        run->stream, &rows->numbers, weights));
    work->seconds += seconds_now() - began;
    return taken && prune(run) && !work->interrupted;
}

static bool read_once(streaming *run, bool (*take)(void *, const batch *, const double *))
{
    run->reading.take = take;
    run->reading.context = run;
    progress_start(!run->work.arguments->given[FLAG_QUIET]);
    const bool done = pass_read(&run->reading);
    heed_interrupt(&run->work);
    if (run->is_file)
        run->reading.all_rows = (double)run->reading.rows;
    return done;
}

/* True also if Ctrl-C stopped it after some rows. */
static bool read_all(streaming *run)
{
    const job *work = &run->work;
    const size_t k = work->arguments->streaming.k;
    catch_interrupt();
    run->reading = (pass){&run->work, .all_rows = (double)work->arguments->streaming.length};
    const bool learns =
        work->arguments->given[FLAG_STANDARDIZE] || (work->reading.categories && run->is_file);
    bool done = !learns || read_once(run, learn_batch);
    run->reading.scales = work->scale.columns != NULL;
    run->surveys = run->is_file;
    done = done && read_once(run, take_batch) &&
           (run->reading.rows >= k ||
            FAIL("k is %zu, but must be from 1 to %zu, the number of rows", k, run->reading.rows));
    run->surveys = false;
    done = done && (!run->is_file || keep_surveyed(run));
    done = done && (!run->is_file || read_once(run, take_batch));
    if (!done && work->interrupted && !run->stream)
        return FAIL("interrupted");
    return done || work->interrupted;
}

static void explain_count(const job *work, const exemplar_result *result)
{
    const exemplar_stream_options *options = &work->arguments->streaming;
    const bool published = options->optimizer != EXEMPLAR_STREAM_BEST && !options->refine;
    if (result->count < options->k)
        note("found only %zu of %zu exemplars: %s", result->count, options->k,
             published ? "the best sieve accepted no more (--refine fills it up)"
                       : "no more rows of the sample are distinct");
}

static bool write_report(streaming *run, const picks *own)
{
    const exemplar_matrix rows = preview_matrix(&run->some);
    const exemplar_matrix *vectors = &own->result.vectors;
    if (!run->work.arguments->given[FLAG_REPORT])
        return true;
    return (vectors->rows > 0 || FAIL("there is no exemplar to report on")) &&
           preview_prepare_labels(&run->some) &&
           assign_rows(&run->work, &rows, vectors, run->some.labels, run->some.distances) &&
           report_write(&run->work, own, &run->some, vectors->data);
}

/* In the input's units. */
static json_t *json_vectors(const job *work, const exemplar_matrix *vectors)
{
    json_t *rows = json_array();
    bool done = true;
    for (size_t j = 0; done && j < vectors->rows; j++) {
        json_t *row = json_array();
        for (size_t c = 0; done && c < vectors->columns; c++) {
            const double x = standardization_undo(&work->scale, c, table_at(vectors, j, c));
            const char *word = job_word(work, c, x, &(date_text){""});
            done =
                json_array_append_new(row, word ? json_string(word) : json_number_or_null(x)) == 0;
        }
        done = json_array_append_new(rows, row) == 0 && done;
    }
    if (!done)
        json_decref(rows);
    return done ? rows : NULL;
}

/* On a pipe, Ctrl-C is a way to end, and the answer is whole. On a file it is not, so no file is
 * replaced. */
static bool deliver(streaming *run, exemplar_result answer, bool is_whole)
{
    job *work = &run->work;
    double *sizes = allocate_zeros(answer.count, sizeof *sizes);
    bool written = sizes != NULL;
    if (written && is_whole && run->is_file && answer.count > 0) {
        progress_start(!work->arguments->given[FLAG_QUIET]);
        written = measure_on_file(&run->reading, &answer, sizes);
        is_whole = !interrupted();
        heed_interrupt(work);
    }
    picks own;
    bool done = picks_init(&own, work, &answer);
    if (done && is_whole) {
        explain_count(work, &answer);
        written = picks_write(&own) && written;
        written = (answer.count == 0
                       ? !work->arguments->given[FLAG_SAVE] || FAIL("there is no exemplar to save")
                       : model_save(&own, answer.vectors.data)) &&
                  written;
        written = write_report(run, &own) && written;
    }
    done = done && picks_print(&own, json_pack("{sb so}", "estimated", answer.estimated, "vectors",
                                               json_vectors(work, &answer.vectors)));
    picks_free(&own);
    free(sizes);
    return done && written;
}

static bool finish(streaming *run)
{
    job *work = &run->work;
    if (work->interrupted)
        note("interrupted after %zu rows%s", run->reading.rows,
             run->is_file ? "" : "; finishing the answer (Ctrl-C again cuts that short)");
    exemplar_result *result;
    const double began = seconds_now();
    work->deadline = work->interrupted && run->is_file ? began + GRACE : 0;
    work->shows_progress = true;
    progress_start(!work->arguments->given[FLAG_QUIET]);
    const exemplar_status status = exemplar_stream_result(run->stream, &result);
    progress_clear();
    work->shows_progress = false;
    work->seconds += seconds_now() - began;
    profile_add(&work->profile, work->info->profile);
    const bool is_whole = status == EXEMPLAR_OK && !(run->is_file && work->interrupted);
    heed_interrupt(work);
    const bool done = result ? deliver(run, *result, is_whole)
                             : FAIL("%s", work->interrupted ? "interrupted" : exemplar_error());
    exemplar_result_free(result);
    return done;
}

static bool suits_a_pipe(const arguments *parsed)
{
    if (parsed->streaming.optimizer == EXEMPLAR_STREAM_SALSA && parsed->streaming.length == 0)
        return FAIL("salsa changes its thresholds at shares of the stream, so on a pipe it needs "
                    "--length, the number of rows");
    if (parsed->given[FLAG_STANDARDIZE])
        return FAIL("--standardize needs a file, since a pipe's columns are known only at its end");
    return !parsed->given[FLAG_LABELS] ||
           FAIL("--labels needs a file, since a pipe's rows are gone when the exemplars are known "
                "(write --output, and then use \"exemplar assign\")");
}

int run_stream(job *work)
{
    const arguments *parsed = work->arguments;
    streaming run = {.work = *work,
                     .is_file = files_can_be_read_again(&parsed->paths, &(const char *){0})};
    if (!run.is_file && !suits_a_pipe(parsed))
        return EXIT_USAGE;
    const bool done = job_open(&run.work) && read_all(&run) && finish(&run);
    exemplar_stream_free(run.stream);
    preview_free(&run.some);
    free(run.reading.scaled.data);
    return job_close(&run.work, done);
}
