/* The command "evaluate". It reads a file of sets, and prints each one's value and loss from a
 * single call of the library. */
#include "cli/base/array.h"
#include "cli/base/message.h"
#include "cli/commands/commands.h"
#include "cli/write/json.h"

#include <stdlib.h>

static bool read_sets(const job *work, dataset *vectors, exemplar_sets *sets)
{
    const arguments *parsed = work->arguments;
    const char *path = parsed->given[FLAG_VECTORS];
    if (path && !job_read_vectors(work, path, vectors))
        return false;
    const numbering numbers =
        path ? (numbering){vectors, false, input_name(path)} : job_numbering(work);
    const bool done = sets_read(parsed->given[FLAG_SETS], numbers, sets);
    sets->vectors = path ? &vectors->numbers : NULL;
    return done;
}

static bool report(const job *work, const double *values, const double *losses, size_t count)
{
    const column columns[] = {
        {.name = "set"}, {"value", .numbers = values}, {"loss", .numbers = losses}};
    const column arrays[] = {{"values", .numbers = values}, {"losses", .numbers = losses}};
    if (work->arguments->given[FLAG_JSON])
        return job_print_json(work, json_pack("{sI}", "chunks", (json_int_t)work->info->chunks),
                              (json_arrays){arrays, LENGTH(arrays), count});
    print_columns(columns, LENGTH(columns), count);
    return true;
}

static bool evaluate(job *work, const exemplar_sets *sets)
{
    double *values = allocate_zeros(sets->count, sizeof *values);
    double *losses = values ? allocate_zeros(sets->count, sizeof *losses) : NULL;
    const bool done = losses && work->steps->evaluate(work, sets, values, losses) &&
                      report(work, values, losses, sets->count);
    free(values);
    free(losses);
    return done;
}

int run_evaluate(job *work)
{
    dataset vectors = {.most_held = 0};
    exemplar_sets sets = {0};
    const bool done = job_read(work) && read_sets(work, &vectors, &sets) && job_start(work) &&
                      evaluate(work, &sets);
    sets_free(&sets);
    dataset_free(&vectors);
    return job_close(work, done);
}
