/* Names and prints the exemplars. The library's row numbers become those of the input here. */
#include "cli/write/picks.h"

#include "cli/base/message.h"
#include "cli/base/names.h"

#include <math.h>
#include <stdlib.h>

bool picks_init(picks *own, const job *work, const exemplar_result *result)
{
    const bool precomputed = job_is_precomputed(work),
               named = dataset_has_names(&work->data, precomputed);
    *own = (picks){work, *result, allocate_zeros(result->count, sizeof(size_t)),
                   named ? allocate_zeros(result->count, sizeof(char *)) : NULL};
    if (!own->numbers || (named && !own->names))
        return false;
    for (size_t j = 0; j < result->count; j++) {
        const size_t row = result->rows[j];
        own->numbers[j] = precomputed ? row : input_number(&work->data.dropped, row);
        if (!named)
            continue;
        own->names[j] = dataset_name(&work->data, precomputed, row);
        if (!own->names[j])
            return false;
    }
    return true;
}

void picks_free(picks *own)
{
    for (size_t j = 0; own->names && j < own->result.count; j++)
        free(own->names[j]);
    free((void *)own->names);
    free(own->numbers);
}

/* The gap is rounded up, so that the claim stays true. */
verdict picks_verdict(const picks *own)
{
    const exemplar_result *result = &own->result;
    const arguments *parsed = own->work->arguments;
    const double gap = result->loss > 0 ? 100 * (result->loss / result->loss_bound - 1) : 0;
    const char *hint = parsed->selection.certify ? "" : " (--certify proves more)";
    verdict made;
    if (result->unserved > 0)
        snprintf(made.text, sizeof made.text, "%zu row%s left unserved", result->unserved,
                 plural(result->unserved));
    else if (parsed->command == STREAM)
        snprintf(made.text, sizeof made.text, "%s",
                 result->estimated ? "an estimate from the sample, as are the sizes" : "");
    else if (gap < 1e-8)
        snprintf(made.text, sizeof made.text, "the best possible");
    else if (gap < 1 && parsed->given[FLAG_GAP])
        snprintf(made.text, sizeof made.text, "within %.4f%% of the best possible",
                 ceil(1e4 * gap) / 1e4);
    else if (gap < 100)
        snprintf(made.text, sizeof made.text, "within %.1f%% of the best possible%s",
                 ceil(10 * gap) / 10, hint);
    else if (gap < 1e4)
        snprintf(made.text, sizeof made.text, "at most %.1f times the best possible%s",
                 1 + ceil(gap / 10) / 10, hint);
    else
        snprintf(made.text, sizeof made.text, "not known to be near the best possible%s", hint);
    return made;
}

static bool print_object(const picks *own, const column *columns, json_t *more)
{
    const exemplar_result *result = &own->result;
    json_t *object =
        json_pack("{so so so so}", "exemplars", json_column(columns[1], result->count), "sizes",
                  json_column((column){.numbers = result->sizes}, result->count), "loss",
                  json_number_or_null(result->loss), "value", json_number_or_null(result->value));
    if ((own->names &&
         json_object_set_new(object, "names", json_column(columns[2], result->count))) ||
        json_object_update(object, more) != 0) {
        json_decref(object);
        object = NULL;
    }
    return job_print_json(own->work, object);
}

bool picks_print(const picks *own, json_t *more)
{
    const job *work = own->work;
    const exemplar_result *result = &own->result;
    const bool selects = work->arguments->command == SELECT;
    column columns[MOST_PRINTED_COLUMNS] = {
        {.name = "rank"}, {numbered_noun(job_numbering(work)), .counts = own->numbers}};
    size_t count = 2;
    if (own->names)
        columns[count++] = (column){"name", .texts = (const char *const *)own->names};
    columns[count++] = (column){"size", .numbers = result->sizes};
    if (selects)
        columns[count++] = (column){"gain", .numbers = result->gains};
    const bool json = work->arguments->given[FLAG_JSON];
    const bool printed = !json || print_object(own, columns, more);
    json_decref(more);
    if (json)
        return printed;

    print_columns(columns, count, result->count);
    const verdict said = picks_verdict(own);
    if (on_terminal() && selects)
        fprintf(results(), "\nloss %.11g, bound %.6g: %s\n", result->loss, result->loss_bound,
                said.text);
    else if (on_terminal())
        fprintf(results(), "\nloss %.11g%s%s\n", result->loss, *said.text ? ", " : "", said.text);
    fflush(results());
    note("%zu exemplar%s of %zu row%s, loss %.11g, in %.2f s on %s (%s)", result->count,
         plural(result->count), work->info->rows, plural(work->info->rows), result->loss,
         work->seconds, work->info->device, work->info->kernel);
    if (!result->labels_exact)
        note("each row has the nearest exemplar that was found, so the true loss may be slightly "
             "lower (\"exemplar assign\" gives exact labels)");
    if (!on_terminal() && selects)
        note("loss bound %.11g: %s", result->loss_bound, said.text);
    else if (!on_terminal() && *said.text)
        note("the loss is %s", said.text);
    return true;
}
