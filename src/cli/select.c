/* exemplar select */
#include "cli/commands.h"
#include "cli/files.h"
#include "cli/job.h"
#include "cli/message.h"

static bool report(const job *work, const exemplar_result *result)
{
    const column rows = {"row", .counts = result->rows}, sizes = {"size", .numbers = result->sizes};
    const column gains = {"gain", .numbers = result->gains};
    if (work->arguments->given[FLAG_JSON])
        return job_print_json(work, json_pack("{so so so so so}", "exemplars",
                                              json_column(rows, result->count), "sizes",
                                              json_column(sizes, result->count), "gains",
                                              json_column(gains, result->count), "loss",
                                              json_number_or_null(result->loss), "value",
                                              json_number_or_null(result->value)));
    const column columns[] = {{.name = "rank"}, rows, sizes, gains};
    print_columns(columns, LENGTH(columns), result->count);
    fflush(stdout);
    const exemplar_info *info = exemplar_problem_info(work->problem);
    if (on_terminal())
        printf("\nloss %.11g\n", result->loss);
    note("%zu exemplars of %zu rows, loss %.11g, in %.2f s on %s (%s)", result->count, info->rows,
         result->loss, work->seconds, info->device, info->kernel);
    return true;
}

static bool select_rows(job *work, exemplar_result **result)
{
    const arguments *parsed = work->arguments;
    if (!job_stop(work, exemplar_select(work->problem, &parsed->selection, result))) {
        /* After Ctrl-C there may be exemplars to show, but no file is replaced by half an answer.
         */
        if (*result)
            report(work, *result);
        return false;
    }
    const exemplar_result *picked = *result;
    if (picked->count < parsed->selection.k)
        note("stopped at %zu of %zu exemplars: the loss is 0, as no more rows are distinct",
             picked->count, parsed->selection.k);
    /* A file that fails must not cost the result on standard output. */
    const bool labels = write_labels(parsed->given[FLAG_LABELS], picked->labels, work->data.rows);
    const bool rows =
        write_rows(parsed->given[FLAG_OUTPUT], &work->data, picked->rows, picked->count);
    return report(work, picked) && labels && rows;
}

int run_select(const arguments *parsed)
{
    job work;
    exemplar_result *result = NULL;
    const bool done = job_read(&work, parsed) && job_start(&work) && select_rows(&work, &result);
    exemplar_result_free(result);
    return job_close(&work, done);
}
