/* Checks the sets that a caller hands in. The sets then point into the caller's arrays, and nothing
 * is copied. */
#include "ground/sets.h"

#include "base/error.h"
#include "data/copy.h"
#include "metric/encoding.h"
#include "metric/lengths.h"

#include <math.h>
#include <string.h>

/* Beyond this difference from the ground set, sums of squares overflow a double. */
#define FARTHEST 0x1p470

static exemplar_status check_offsets(const exemplar_sets *input)
{
    if (input->count > EXM_MOST_ROWS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there are %zu sets, but the limit is %zu",
                        input->count, EXM_MOST_ROWS);
    for (size_t j = 0; input->offsets && j < input->count; j++)
        if (input->offsets[j + 1] < input->offsets[j])
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "set %zu starts at member %zu but ends at %zu (offsets must not fall)",
                            j, input->offsets[j], input->offsets[j + 1]);
    return EXEMPLAR_OK;
}

static exemplar_status check_rows(const exm_sets *sets, const exm_ground *ground)
{
    const bool lookup = exm_is_lookup(ground);
    const size_t limit = lookup || sets->are_spread ? exm_choices(ground) : sets->source.view.rows;
    const char *noun = lookup ? "column" : "row";
    for (size_t j = 0; j < sets->count; j++)
        for (size_t m = 0; m < exm_set_size(sets, j); m++)
            if (exm_set_row(sets, j, m) >= limit)
                return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                                "set %zu: %s %zu is out of range, as %s has %zu %ss (%s numbers "
                                "start at 0)",
                                j, noun, exm_set_row(sets, j, m), sets->name, limit, noun, noun);
    return EXEMPLAR_OK;
}

static exemplar_status check_extent(const exm_sets *sets, const exm_ground *ground)
{
    const double limit = fmin(FARTHEST, exm_metric_extent(&ground->metric, ground->columns, 900));
    if (sets->extent <= limit || exm_is_custom(ground->metric.traits))
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                    "%s lies so far from the ground set that a dissimilarity overflows double "
                    "precision (%s)",
                    sets->name,
                    strcmp(sets->name, "e0") == 0 ? "use the mean as e0, or none"
                                                  : "check that both have the same units");
}

static exemplar_status encode_vectors(exm_sets *sets, const exm_ground *ground, unsigned threads,
                                      exm_arena *arena)
{
    const exm_metric *metric = &ground->metric;
    const exm_matrix input = sets->source;
    exemplar_matrix *encoded = &sets->source.view;
    EXM_TRY(exm_check_input(metric, &input, threads, sets->name));
    EXM_TRY(exm_encode(metric, &input, threads, arena, encoded));
    for (size_t i = 0; metric->mixed && i < encoded->rows; i++)
        for (size_t c = 0; c < (size_t)metric->gamma; c++)
            sets->extent =
                fmax(sets->extent, fabs(((const double *)encoded->data)[i * encoded->columns + c]));
    return EXEMPLAR_OK;
}

static exemplar_status open_vectors(exm_sets *sets, const exemplar_matrix *vectors,
                                    const char *name, const exm_ground *ground, unsigned threads,
                                    exm_arena *arena)
{
    if (exm_is_lookup(ground))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a precomputed matrix has no vectors (give the numbers of its columns)");
    sets->name = name;
    sets->are_spread = false;
    EXM_TRY(exm_matrix_open(&sets->source, vectors, name));
    if (vectors->columns != ground->metric.input_columns)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        "the vectors have %zu columns, but the ground set has %zu",
                        vectors->columns, ground->metric.input_columns);
    sets->source.factor = ldexp(1, ground->exponent);
    EXM_TRY(check_rows(sets, ground));
    if (exm_is(ground->metric.traits, EXM_ENCODED))
        EXM_TRY(encode_vectors(sets, ground, threads, arena));
    if (exm_extent_is_reach(ground))
        return check_extent(sets, ground);
    EXM_TRY(exm_matrix_scan(&sets->source, sets->members, ground->centre, threads, name,
                            &sets->extent));
    if (!ground->members.lengths)
        return check_extent(sets, ground);
    sets->source.lengths = exm_find_lengths(&sets->source, ground->metric.traits, threads, arena);
    sets->extent = 2;
    return arena->status;
}

exemplar_status exm_sets_open(exm_sets *sets, const exemplar_sets *input, const exm_ground *ground,
                              unsigned threads, exm_arena *arena)
{
    if (!input)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the sets are NULL");
    EXM_TRY(check_offsets(input));
    *sets = exm_sets_of_rows(ground, input->rows, input->count);
    if (input->offsets && input->count > 0) {
        sets->offsets = input->offsets;
        sets->members.first = input->offsets[0];
        sets->members.count = input->offsets[input->count] - input->offsets[0];
    }
    return input->vectors
               ? open_vectors(sets, input->vectors, "the matrix of vectors", ground, threads, arena)
               : check_rows(sets, ground);
}

exemplar_status exm_sets_of_vectors(exm_sets *sets, const exemplar_matrix *vectors,
                                    const char *name, const exm_ground *ground, unsigned threads,
                                    exm_arena *arena)
{
    *sets = exm_sets_of_rows(ground, NULL, vectors->rows);
    return open_vectors(sets, vectors, name, ground, threads, arena);
}

exm_sets exm_sets_apart(const exm_sets *sets, size_t first, size_t count)
{
    exm_sets apart = *sets;
    apart.count = count;
    apart.offsets = NULL;
    apart.members = (exm_row_list){sets->members.rows, sets->members.first + first, count};
    return apart;
}

exm_sets exm_sets_of_rows(const exm_ground *ground, const size_t *rows, size_t count)
{
    return (exm_sets){.count = count,
                      .members = {.rows = rows, .count = count},
                      .source = ground->members,
                      .extent = ground->extent,
                      .name = exm_is_lookup(ground) ? "the precomputed matrix" : "the ground set",
                      .are_spread = ground->ranks && !exm_is_lookup(ground)};
}

exemplar_status exm_sets_bring_together(exm_sets *sets, unsigned threads, exm_arena *arena)
{
    const exm_row_list before = sets->members;
    if (sets->are_spread || sets->origins)
        return EXEMPLAR_OK;
    EXM_TRY(exm_bring_together(&sets->source, &sets->members, threads, arena));
    sets->origins = sets->members.rows != before.rows ? before.rows + before.first : NULL;
    return EXEMPLAR_OK;
}
