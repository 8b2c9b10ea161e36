/* Turns the caller's row numbers into those of the joined problem, and the result back. */
#include "optimize/joined.h"

#include "base/error.h"
#include "objective/complete_rows.h"
#include "objective/pool.h"
#include "objective/problem/new_problem.h"
#include "optimize/pipeline.h"

#include <math.h>
#include <string.h>

typedef struct {
    size_t rows, given;    /* of the ground set, and the given vectors, which follow those */
    size_t first, choices; /* the run of the members that the caller's numbers stand for */
    size_t all;
    exm_arena arena;
} numbering;

/* NULL stands for the first so many. It leaves room for `before` more at the start. */
static size_t *moved_rows(numbering *own, const size_t *rows, size_t count, size_t before)
{
    size_t *moved = exm_take(&own->arena, before + count, sizeof *moved);
    for (size_t j = 0; moved && j < count; j++)
        moved[before + j] = own->first + (rows ? rows[j] : j);
    return moved;
}

static const double *moved_numbers(numbering *own, const double *numbers, double others)
{
    double *moved = numbers ? exm_take(&own->arena, own->all, sizeof *moved) : NULL;
    for (size_t row = 0; moved && row < own->all; row++)
        moved[row] = row - own->first < own->choices ? numbers[row - own->first] : others;
    return moved;
}

static exemplar_status move_options(numbering *own, exemplar_select_options *options)
{
    size_t *initial = moved_rows(own, options->initial, options->initial_count, own->given);
    for (size_t j = 0; initial && j < own->given; j++)
        initial[j] = own->rows + j;
    options->initial = initial;
    options->initial_count += own->given;
    options->k += options->k ? own->given : 0;
    options->last_k += options->last_k ? own->given : 0;
    options->start = moved_rows(own, options->start, options->start_count, 0);
    options->candidate_count = options->candidates ? options->candidate_count : own->choices;
    options->candidates = moved_rows(own, options->candidates, options->candidate_count, 0);
    options->costs = moved_numbers(own, options->costs, 0);
    options->opening_costs = moved_numbers(own, options->opening_costs, 0);
    options->scores = moved_numbers(own, options->scores, options->scores ? *options->scores : 0);
    options->capacities = moved_numbers(own, options->capacities, DBL_MAX);
    return own->arena.status;
}

static void drop_first(const void *items, size_t item_bytes, size_t dropped, size_t kept)
{
    if (items)
        memmove((void *)items, (const char *)items + dropped * item_bytes, kept * item_bytes);
}

static exemplar_status move_result_back(numbering *own, size_t rows, exemplar_result *result)
{
    const size_t given = own->given, count = result->count -= given;
    if (result->loads) {
        double *loads = exm_take(&own->arena, given, sizeof *loads);
        EXM_TRY(own->arena.status);
        memcpy(loads, result->loads, given * sizeof *loads);
        drop_first(result->loads, sizeof *loads, given, count);
        memcpy((double *)result->loads + count, loads, given * sizeof *loads);
    }
    const double *const numbers[] = {result->gains, result->losses, result->sizes,
                                     result->coverage};
    for (size_t j = 0; j < EXM_LENGTH(numbers); j++)
        drop_first(numbers[j], sizeof(double), given, count);
    for (size_t j = 0; j < count; j++)
        ((size_t *)result->rows)[j] = result->rows[given + j] - own->first;

    size_t *labels = (size_t *)result->labels;
    for (size_t i = 0; i < rows; i++)
        labels[i] = labels[i] == EXEMPLAR_UNSERVED ? labels[i]
                    : labels[i] < given            ? count + labels[i]
                                                   : labels[i] - given;
    for (size_t j = 0; j < result->choice_count; j++)
        ((exemplar_choice *)result->choices)[j].k -= given;
    result->count_bound = minus(result->count_bound, given);
    return EXEMPLAR_OK;
}

static exemplar_status run(exemplar_problem *joined, numbering *own,
                           exemplar_select_options options, exemplar_result **result)
{
    own->all = exm_choices(&joined->ground);
    EXM_TRY(move_options(own, &options));
    EXM_TRY(options.only_complete
                ? exm_keep_complete_rows(joined->ground.whole, &options, &own->arena)
                : EXEMPLAR_OK);
    return exm_run_pipeline(joined, NULL, &options, result);
}

exemplar_status exm_select_joined(exemplar_problem *problem, const exemplar_select_options *options,
                                  exemplar_result **result)
{
    if (!options->from && !options->given)
        return exm_run_pipeline(problem, NULL, options, result);

    numbering own = {problem->ground.all_rows, options->given ? options->given->rows : 0};
    own.first = options->from ? own.rows + own.given : 0;
    own.choices = options->from ? options->from->rows : own.rows;
    exm_ground members = {0};
    exemplar_problem *joined;
    exemplar_status status =
        exm_problem_join(&joined, &members, problem,
                         (exm_more_members){options->given, options->from}, options->apart != 0);
    if (status == EXEMPLAR_OK)
        status = run(joined, &own, *options, result);
    if (*result && move_result_back(&own, problem->ground.rows, *result) != EXEMPLAR_OK) {
        exemplar_result_free(*result);
        *result = NULL;
        status = EXEMPLAR_ERROR_MEMORY;
    }
    if (*result && options->radius)
        exm_judge_result(*result, options,
                         (*result)->stopped == EXEMPLAR_STOPPED_GAP ? EXEMPLAR_STOPPED_STALLED
                                                                    : (*result)->stopped);
    exemplar_problem_free(joined);
    exm_ground_free(&members);
    exm_arena_free(&own.arena);
    return status;
}
