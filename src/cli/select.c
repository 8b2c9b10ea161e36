/* exemplar select */
#include "cli/commands.h"
#include "cli/files.h"
#include "cli/job.h"
#include "cli/message.h"

#include <math.h>

typedef struct {
    char text[128];
} verdict;

/* The gap is rounded up, so that the claim stays true. */
static verdict judge(const job *work, const exemplar_result *result)
{
    verdict own;
    const double gap = result->loss > 0 ? 100 * (result->loss / result->loss_bound - 1) : 0;
    const char *hint = work->arguments->selection.certify ? "" : " (--certify proves more)";
    if (gap < 1e-8)
        snprintf(own.text, sizeof own.text, "the best possible");
    else if (gap < 100)
        snprintf(own.text, sizeof own.text, "within %.1f%% of the best possible%s",
                 ceil(10 * gap) / 10, hint);
    else if (gap < 1e4)
        snprintf(own.text, sizeof own.text, "at most %.1f times the best possible%s",
                 1 + ceil(gap / 10) / 10, hint);
    else
        snprintf(own.text, sizeof own.text, "not known to be near the best possible%s", hint);
    return own;
}

static bool report(const job *work, const exemplar_result *result)
{
    const column rows = {job_numbering(work).noun, .counts = result->rows};
    const column sizes = {"size", .numbers = result->sizes};
    const column gains = {"gain", .numbers = result->gains};
    if (work->arguments->given[FLAG_JSON])
        return job_print_json(
            work,
            json_pack("{so so so so so so sI}", "exemplars", json_column(rows, result->count),
                      "sizes", json_column(sizes, result->count), "gains",
                      json_column(gains, result->count), "loss", json_number_or_null(result->loss),
                      "value", json_number_or_null(result->value), "loss_bound",
                      json_number_or_null(result->loss_bound), "swaps", (json_int_t)result->swaps));
    const column columns[] = {{.name = "rank"}, rows, sizes, gains};
    print_columns(columns, LENGTH(columns), result->count);
    if (on_terminal())
        printf("\nloss %.11g, %s\n", result->loss, judge(work, result).text);
    fflush(stdout);
    const exemplar_info *info = work->info;
    note("%zu exemplars of %zu rows, loss %.11g, in %.2f s on %s (%s)", result->count, info->rows,
         result->loss, work->seconds, info->device, info->kernel);
    if (!on_terminal())
        note("loss bound %.11g: %s", result->loss_bound, judge(work, result).text);
    return true;
}

static bool write_files(const job *work, const exemplar_result *result)
{
    const char *const *given = work->arguments->given;
    const bool labels = write_numbers(given[FLAG_LABELS], result->labels, work->data.rows);
    const bool rows = job_is_precomputed(work)
                          ? write_numbers(given[FLAG_OUTPUT], result->rows, result->count)
                          : write_rows(given[FLAG_OUTPUT], &work->data, result->rows, result->count);
    return labels && rows;
}

static bool select_rows(job *work, const exemplar_select_options *options, exemplar_result **result)
{
    if (!job_stop(work, exemplar_select(work->problem, options, result))) {
        /* After Ctrl-C there may be exemplars to show, but no file is replaced by half an answer.
         */
        if (*result)
            report(work, *result);
        return false;
    }
    const exemplar_result *picked = *result;
    if (picked->count < options->k)
        note("stopped at %zu of %zu exemplars: %s", picked->count, options->k,
             picked->loss == 0 ? "the loss is 0, as no more rows are distinct"
                               : "no more candidates are distinct");
    /* A file that fails must not cost the result on standard output. */
    const bool written = write_files(work, picked);
    return report(work, picked) && written;
}

static bool read_lists(const job *work, exemplar_sets *initial, exemplar_sets *candidates)
{
    const char *const *given = work->arguments->given;
    if (given[FLAG_INITIAL] && !list_read(given[FLAG_INITIAL], job_numbering(work), initial))
        return false;
    return !given[FLAG_CANDIDATES] ||
           (list_read(given[FLAG_CANDIDATES], job_numbering(work), candidates) &&
            (candidates->count > 0 || FAIL("%s: there are no candidates", given[FLAG_CANDIDATES])));
}

int run_select(const arguments *parsed)
{
    job work;
    exemplar_sets initial = {0}, candidates = {0};
    exemplar_result *result = NULL;
    bool done = job_read(&work, parsed) && read_lists(&work, &initial, &candidates);
    exemplar_select_options options = parsed->selection;
    options.initial = initial.rows;
    options.initial_count = initial.count;
    options.candidates = candidates.rows;
    options.candidate_count = candidates.count;
    done = done && job_start(&work) && select_rows(&work, &options, &result);
    exemplar_result_free(result);
    sets_free(&initial);
    sets_free(&candidates);
    return job_close(&work, done);
}
