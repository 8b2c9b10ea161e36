/* The library's row numbers become those of the input here. */
#include "cli/write/cover.h"

#include "cli/base/message.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS_NAMED = 10 };

static bool has_limit(const arguments *parsed)
{
    return parsed->given[FLAG_K] || parsed->given[FLAG_BUDGET];
}

/* A share is rounded down, and its bound up, so that both claims stay true. */
cover_text cover_summary(const arguments *parsed, const exemplar_result *result)
{
    cover_text made;
    const int length = snprintf(
        made.text, sizeof made.text, "%.6g%% of the %s within %.11g",
        result->covered < 1 ? fmin(floor(1e6 * result->covered + 1e-6) / 1e4, 99.9999) : 100,
        parsed->given[FLAG_WEIGHTS] ? "weight is" : "rows are", *parsed->selection.radius);
    char *rest = made.text + length;
    const size_t room = sizeof made.text - (size_t)length;
    const char *hint = parsed->selection.certify ? "" : " (--certify proves more)";
    if (result->gap == 0)
        snprintf(rest, room, ": %s",
                 has_limit(parsed)
                     ? (result->covered < result->covered_bound ? "as asked" : "the best possible")
                     : "no fewer exemplars can do that");
    else if (has_limit(parsed))
        snprintf(rest, room, ", and at most %.6g%% can be%s",
                 ceil(1e6 * result->covered_bound) / 1e4, hint);
    else if (result->count_bound > 1 && result->gap < 1)
        snprintf(rest, room, ", which takes at least %zu exemplars%s", result->count_bound, hint);
    return made;
}

json_t *json_add_cover(json_t *object, const job *work, const exemplar_result *result)
{
    const arguments *parsed = work->arguments;
    json_t *rows = json_array();
    for (size_t j = 0; rows && j < result->uncoverable_count; j++)
        json_array_append_new(rows, json_integer((json_int_t)input_number(&work->data.dropped,
                                                                          result->uncoverable[j])));
    json_t *more = json_pack(
        "{sf so* so* so* so}", "covered", result->covered, "covered_bound",
        has_limit(parsed) ? json_real(result->covered_bound) : NULL, "count_bound",
        has_limit(parsed) ? NULL : json_integer((json_int_t)result->count_bound), "apart_exact",
        parsed->selection.apart ? json_boolean(result->apart_exact) : NULL, "uncoverable", rows);
    const bool is_added = json_object_update(object, more) == 0;
    json_decref(more);
    if (!is_added)
        json_decref(object);
    return is_added ? object : NULL;
}

void note_uncoverable(const job *work, const exemplar_result *result)
{
    char rows[MOST_ROWS_NAMED * 24] = "";
    const size_t count = result->uncoverable_count;
    for (size_t j = 0; j < count && j < MOST_ROWS_NAMED; j++)
        snprintf(rows + strlen(rows), sizeof rows - strlen(rows), "%s%zu", j ? ", " : "",
                 input_number(&work->data.dropped, result->uncoverable[j]));
    if (count == 1)
        note("row %s has no candidate within the radius, so it is not covered", rows);
    else if (count > 1)
        note("%zu rows have no candidate within the radius, so they are not covered: %s%s", count,
             rows, count > MOST_ROWS_NAMED ? " and more (--json lists all)" : "");
}
