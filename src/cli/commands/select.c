/* The command "select". It reads DATA whole, runs the library's selection, and then prints the
 * exemplars and writes the files. */
#include "cli/base/message.h"
#include "cli/base/progress.h"
#include "cli/commands/commands.h"
#include "cli/job/pool.h"
#include "cli/write/cover.h"
#include "cli/write/labels.h"
#include "cli/write/model.h"
#include "cli/write/report/report.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The model and the report both need the exemplars' vectors. */
static bool write_from_vectors(job *work, const picks *own)
{
    const char *const *given = work->arguments->given;
    if (!given[FLAG_REPORT] && !given[FLAG_SAVE])
        return true;
    const exemplar_result *result = &own->result;
    const size_t count = job_is_precomputed(work) ? 0 : result->count;
    double *vectors = allocate_zeros(count * work->data.numbers.columns, sizeof *vectors);
    preview some = {.rows = {0}};
    const bool has_vectors = vectors && job_fetch_candidates(work, result->rows, count, vectors),
               is_saved = has_vectors && model_save(own, vectors);
    bool done = has_vectors && (!given[FLAG_REPORT] || (work->steps->preview(work, &some) &&
                                                        preview_prepare_labels(&some)));
    for (size_t i = 0; done && i < some.rows.count; i++) {
        some.labels[i] = result->labels[((const size_t *)some.rows.data)[i]];
        some.distances[i] = result->distances[((const size_t *)some.rows.data)[i]];
    }
    done = done && (!given[FLAG_REPORT] ||
                    report_write(work, own, &some, job_is_precomputed(work) ? NULL : vectors));
    preview_free(&some);
    free(vectors);
    return done && is_saved;
}

/* A file that fails must not cost the others, nor the result on standard output. */
static bool write_files(job *work, picks *own)
{
    if (work->steps->complete && !work->steps->complete(work, &own->result))
        return false;
    const bool labels =
        write_labels(work->arguments->given[FLAG_LABELS], own->result.labels, &work->data.dropped);
    const bool rows = picks_write(own);
    return write_from_vectors(work, own) && labels && rows;
}

static json_t *json_choices(const exemplar_result *picked)
{
    json_t *choices = json_array();
    for (const exemplar_choice *own = picked->choices;
         choices && own < picked->choices + picked->choice_count; own++)
        json_array_append_new(choices, json_pack("{sI so sf}", "k", (json_int_t)own->k, "loss",
                                                 json_number_or_null(own->loss), "silhouette",
                                                 own->silhouette));
    return choices;
}

/* Adds the keys of scores, opening costs and capacities. */
static json_t *json_add_totals(json_t *object, const exemplar_result *picked,
                               const exemplar_select_options *options)
{
    const bool is_weighed = options->scores && !options->radius,
               has_total = is_weighed || options->opening_costs;
    json_t *more = json_pack(
        "{so* so* so* so* so*}", "score", options->scores ? json_real(picked->score) : NULL,
        "score_weight", is_weighed ? json_real(picked->score_weight) : NULL, "total",
        has_total ? json_number_or_null(picked->total) : NULL, "total_bound",
        has_total ? json_number_or_null(picked->total_bound) : NULL, "loads",
        picked->loads ? json_numbers(picked->loads,
                                     picked->count + (options->given ? options->given->rows : 0))
                      : NULL);
    const bool is_added = json_object_update(object, more) == 0;
    json_decref(more);
    if (!is_added)
        json_decref(object);
    return is_added ? object : NULL;
}

static json_t *json_selection(const exemplar_result *picked, const exemplar_select_options *options)
{
    static const char *const reasons[] = {[EXEMPLAR_STOPPED_STALLED] = "stalled",
                                          [EXEMPLAR_STOPPED_GAP] = "gap",
                                          [EXEMPLAR_STOPPED_TIME] = "time",
                                          [EXEMPLAR_STOPPED_CANCELLED] = NULL};
    const bool is_max = options->objective == EXEMPLAR_OBJECTIVE_MAX;
    return json_pack("{so* so sI sI sb so ss? so* so* so* so*}", "reused",
                     options->work ? json_boolean(picked->reused) : NULL, "loss_bound",
                     json_number_or_null(picked->loss_bound), "swaps", (json_int_t)picked->swaps,
                     "unserved", (json_int_t)picked->unserved, "labels_exact", picked->labels_exact,
                     "gap", json_number_or_null(picked->gap), "stopped", reasons[picked->stopped],
                     "cost", options->costs ? json_real(picked->cost) : NULL, "radius",
                     is_max ? json_number_or_null(picked->radius) : NULL, "radius_bound",
                     is_max ? json_number_or_null(picked->radius_bound) : NULL, "choices",
                     options->last_k ? json_choices(picked) : NULL);
}

static bool select_rows(job *work, const exemplar_select_options *options, exemplar_result **result)
{
    /* After Ctrl-C there may be exemplars to show, but no file is replaced by half an answer. */
    const bool is_whole = work->steps->select(work, options, result);
    if (!*result)
        return false;
    if ((*result)->reused)
        note("what an earlier run had found was taken from %s", options->work);
    picks own;
    bool done = picks_init(&own, work, *result);
    if (done) {
        const bool written = is_whole && write_files(work, &own);
        json_t *keys = json_add_totals(json_selection(*result, options), *result, options);
        note_uncoverable(work, *result);
        done = picks_print(&own, options->radius ? json_add_cover(keys, work, *result) : keys) &&
               written;
    }
    picks_free(&own);
    return done;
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

/* Rounds up, but not where only the decimal's own rounding lies above a whole number. */
static size_t share_of(double percent, size_t rows)
{
    return (size_t)ceil(percent * (double)rows / 100 * (1 - 4 * DBL_EPSILON));
}

int run_select(job *work)
{
    exemplar_sets initial = {0}, candidates = {0};
    exemplar_result *result = NULL;
    bool done = job_read(work) && job_read_members(work) && read_lists(work, &initial, &candidates);
    exemplar_select_options options = work->arguments->selection;
    const size_t rows = job_of_candidates(work)->data.numbers.rows;
    if (options.k == 0)
        options.k = share_of(work->arguments->values[FLAG_K].number, rows);
    const size_t choices = candidates.count > 0       ? candidates.count
                           : job_is_precomputed(work) ? work->data.columns.used
                                                      : rows;
    /* With every row as an exemplar, the silhouette would be 1. */
    if (options.last_k && options.last_k >= choices &&
        strcmp(work->arguments->given[FLAG_K], "auto") == 0 && done) {
        options.last_k = choices - 1;
        done = choices > 2 || FAIL("-k auto needs three rows or more");
    }
    options.groups = work->groups.data;
    job_set_numbers(work, &options);
    options.from = work->pool ? &work->pool->data.numbers : NULL;
    options.given = work->given.numbers.data ? &work->given.numbers : NULL;
    options.initial = initial.rows;
    options.initial_count = initial.count;
    options.candidates = candidates.rows;
    options.candidate_count = candidates.count;
    done = done && job_start(work);
    /* Preparing the rows counts towards the limit. */
    if (done && options.time_limit > 0)
        options.time_limit = fmax(options.time_limit - (seconds_now() - work->started), DBL_MIN);
    done = done && select_rows(work, &options, &result);
    exemplar_result_free(result);
    sets_free(&initial);
    sets_free(&candidates);
    return job_close(work, done);
}
