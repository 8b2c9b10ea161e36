/* Names and prints the exemplars. The library's row numbers become those of the input here. */
#include "cli/write/picks.h"

#include "cli/base/message.h"
#include "cli/base/names.h"
#include "cli/read/files.h"
#include "cli/write/cover.h"

#include <math.h>
#include <stdlib.h>

static bool find_files(picks *own)
{
    const job *work = own->source;
    const size_t count = own->result.count;
    own->file_numbers = allocate_zeros(count, sizeof(size_t));
    own->file_rows = allocate_zeros(count, sizeof(size_t));
    own->files = work->reading.paths ? allocate_zeros(count, sizeof(char *)) : NULL;
    own->file_names =
        work->reading.paths ? allocate_zeros(work->reading.paths->count, sizeof(char *)) : NULL;
    if (!own->file_numbers || !own->file_rows ||
        (work->reading.paths && !(own->files && own->file_names)))
        return false;
    for (size_t j = 0; j < count; j++) {
        own->file_rows[j] = own->numbers[j];
        if (!own->files)
            continue;
        own->file_numbers[j] = dataset_file(&work->data, own->numbers[j], &own->file_rows[j]);
        const char *path = file_at(work->reading.paths, own->file_numbers[j]);
        char **name = &own->file_names[own->file_numbers[j]];
        own->files[j] = *name = *name ? *name : name_as_utf8(path, strlen(path));
        if (!*name)
            return false;
    }
    return true;
}

static bool find_groups(picks *own)
{
    const size_t *groups = own->work->groups.data;
    own->groups = groups ? allocate_zeros(own->result.count, sizeof(char *)) : NULL;
    for (size_t j = 0; own->groups && j < own->result.count; j++)
        own->groups[j] =
            vocabulary_word(&own->work->group_names, groups[own->result.group_rows[j]]);
    return !groups || own->groups;
}

bool picks_init(picks *own, const job *work, const exemplar_result *result)
{
    const job *source = job_of_candidates(work);
    const bool precomputed = job_is_precomputed(work),
               named = dataset_has_names(&source->data, precomputed);
    *own = (picks){work, source, *result, allocate_zeros(result->count, sizeof(size_t)),
                   named ? allocate_zeros(result->count, sizeof(char *)) : NULL};
    if (!own->numbers || (named && !own->names))
        return false;
    for (size_t j = 0; j < result->count; j++) {
        const size_t row = result->rows[j];
        own->numbers[j] = precomputed ? row : input_number(&source->data.dropped, row);
        if (!named)
            continue;
        own->names[j] = dataset_name(&source->data, precomputed, row);
        if (!own->names[j])
            return false;
    }
    return (precomputed || find_files(own)) && find_groups(own);
}

void picks_free(picks *own)
{
    for (size_t j = 0; own->names && j < own->result.count; j++)
        free(own->names[j]);
    for (size_t i = 0; own->file_names && i < own->source->reading.paths->count; i++)
        free(own->file_names[i]);
    free((void *)own->file_names);
    free((void *)own->names);
    free((void *)own->files);
    free((void *)own->groups);
    free(own->file_numbers);
    free(own->file_rows);
    free(own->numbers);
}

measure picks_measure(const picks *own)
{
    const exemplar_result *result = &own->result;
    const arguments *parsed = own->work->arguments;
    if (parsed->selection.objective == EXEMPLAR_OBJECTIVE_MAX)
        return (measure){"radius", result->radius, result->radius_bound};
    return parsed->given[FLAG_OPENING_COSTS]
               ? (measure){"total", result->total, result->total_bound}
               : (measure){"loss", result->loss, result->loss_bound};
}

/* The gap is rounded up, so that the claim stays true. */
verdict picks_verdict(const picks *own)
{
    const exemplar_result *result = &own->result;
    const arguments *parsed = own->work->arguments;
    const measure judged = picks_measure(own);
    const double gap = judged.reached > 0 ? 100 * (judged.reached / judged.bound - 1) : 0;
    const char *hint = result->loads               ? " (the bound ignores the capacities)"
                       : parsed->selection.certify ? ""
                                                   : " (--certify proves more)";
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

/* Groups that are all whole numbers stay numbers. */
static bool are_whole_numbers(const char *const *groups, size_t count)
{
    for (size_t j = 0; j < count; j++) {
        char plain[32];
        snprintf(plain, sizeof plain, "%lld", strtoll(groups[j], NULL, 10));
        if (strcmp(plain, groups[j]) != 0)
            return false;
    }
    return true;
}

/* On a terminal they follow the result; else they are notes, so that the output stays one table. */
static void print_choices(const exemplar_result *result)
{
    if (result->choice_count > 0 && on_terminal())
        fprintf(results(), "\n%6s  %14s  %10s\n", "k", "loss", "silhouette");
    for (const exemplar_choice *own = result->choices; own < result->choices + result->choice_count;
         own++) {
        const char *mark = own->k == result->count ? "  chosen" : "";
        if (on_terminal())
            fprintf(results(), "%6zu  %14.8g  %10.4f%s\n", own->k, own->loss, own->silhouette,
                    mark);
        else
            note("k %zu: loss %.8g, silhouette %.4f%s", own->k, own->loss, own->silhouette,
                 *mark ? " (chosen)" : "");
    }
}

static bool print_object(const picks *own, json_t *more)
{
    const exemplar_result *result = &own->result;
    column arrays[MOST_PRINTED_COLUMNS] = {{"exemplars", .counts = own->numbers},
                                           {"sizes", .numbers = result->sizes}};
    size_t count = 2;
    if (own->names)
        arrays[count++] = (column){"names", .texts = (const char *const *)own->names};
    if (own->groups)
        arrays[count++] =
            (column){"groups", .texts = own->groups, are_whole_numbers(own->groups, result->count)};
    if (own->files) {
        arrays[count++] = (column){"files", .texts = (const char *const *)own->files};
        arrays[count++] = (column){"file_rows", .counts = own->file_rows};
    }
    if (own->work->arguments->command == SELECT) {
        arrays[count++] = (column){"gains", .numbers = result->gains};
        arrays[count++] = (column){"losses", .numbers = result->losses};
    }
    if (result->coverage)
        arrays[count++] = (column){"coverage", .numbers = result->coverage};
    json_t *object = json_pack("{so so}", "loss", json_number_or_null(result->loss), "value",
                               json_number_or_null(result->value));
    if (json_object_update(object, more) != 0) {
        json_decref(object);
        object = NULL;
    }
    return job_print_json(own->work, object, (json_arrays){arrays, count, result->count});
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
    if (own->groups)
        columns[count++] = (column){"group", .texts = own->groups};
    if (own->files) {
        columns[count++] = (column){"file", .texts = (const char *const *)own->files};
        columns[count++] = (column){"file_row", .counts = own->file_rows};
    }
    columns[count++] = (column){"size", .numbers = result->sizes};
    if (result->loads)
        columns[count++] = (column){"load", .numbers = result->loads};
    const bool has_radius = work->arguments->selection.radius != NULL;
    if (has_radius)
        columns[count++] = (column){"coverage", .numbers = result->coverage};
    else if (selects)
        columns[count++] = (column){"gain", .numbers = result->gains};
    const bool json = work->arguments->given[FLAG_JSON];
    const bool printed = !json || print_object(own, more);
    json_decref(more);
    if (json)
        return printed;

    print_columns(columns, count, result->count);
    const verdict said = picks_verdict(own);
    const measure judged = picks_measure(own);
    if (result->choices)
        print_choices(result);
    if (on_terminal() && has_radius)
        fprintf(results(), "\n%s\n", cover_summary(work->arguments, result).text);
    else if (on_terminal() && selects)
        fprintf(results(), "\n%s %.11g, bound %.6g: %s\n", judged.name, judged.reached,
                judged.bound, said.text);
    else if (on_terminal())
        fprintf(results(), "\nloss %.11g%s%s\n", result->loss, *said.text ? ", " : "", said.text);
    fflush(results());
    note("%zu exemplar%s of %zu row%s, loss %.11g, in %.2f s on %s (%s)", result->count,
         plural(result->count), work->info->rows, plural(work->info->rows), result->loss,
         work->seconds, work->info->device, work->info->kernel);
    if (!result->labels_exact && !result->loads)
        note("each row has the nearest exemplar that was found, so the true loss may be slightly "
             "lower (\"exemplar assign\" gives exact labels)");
    if (work->arguments->given[FLAG_COSTS])
        note("the exemplars cost %.11g of the budget of %.11g", result->cost,
             work->arguments->selection.budget);
    if (!on_terminal() && has_radius)
        note("%s", cover_summary(work->arguments, result).text);
    else if (!on_terminal() && strcmp(judged.name, "loss") != 0)
        note("%s %.11g, bound %.11g: %s", judged.name, judged.reached, judged.bound, said.text);
    else if (!on_terminal() && selects)
        note("loss bound %.11g: %s", result->loss_bound, said.text);
    else if (!on_terminal() && *said.text)
        note("the loss is %s", said.text);
    return true;
}
