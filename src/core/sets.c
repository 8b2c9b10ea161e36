/* Checks the sets that a caller hands in. */
#include "core/sets.h"

#include "core/error.h"

#include <math.h>

#define VECTORS "the matrix of vectors"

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

static exemplar_status check_rows(const exm_sets *sets, const char *source)
{
    const size_t rows = sets->source.view.rows;
    for (size_t j = 0; j < sets->count; j++)
        for (size_t m = 0; m < exm_set_size(sets, j); m++)
            if (exm_set_row(sets, j, m) >= rows)
                return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                                "set %zu: row %zu is out of range, as %s has %zu rows (row numbers "
                                "start at 0)",
                                j, exm_set_row(sets, j, m), source, rows);
    return EXEMPLAR_OK;
}

static exemplar_status open_vectors(exm_sets *sets, const exemplar_matrix *vectors,
                                    const exm_ground *ground, unsigned threads)
{
    EXM_TRY(exm_matrix_open(&sets->source, vectors, VECTORS));
    if (vectors->columns != ground->columns)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        "the vectors have %zu columns, but the ground set has %zu",
                        vectors->columns, ground->columns);
    sets->source.factor = ldexp(1, ground->exponent);
    EXM_TRY(check_rows(sets, VECTORS));
    EXM_TRY(exm_matrix_scan(&sets->source, sets->members, ground->centre, threads, VECTORS,
                            &sets->extent));
    if (sets->extent > FARTHEST)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        "a vector lies so far from the ground set that its squared distance "
                        "overflows double precision (check that both have the same units)");
    return EXEMPLAR_OK;
}

exemplar_status exm_sets_open(exm_sets *sets, const exemplar_sets *input, const exm_ground *ground,
                              unsigned threads)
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
    return input->vectors ? open_vectors(sets, input->vectors, ground, threads)
                          : check_rows(sets, "the ground set");
}

exm_sets exm_sets_of_rows(const exm_ground *ground, const size_t *rows, size_t count)
{
    return (exm_sets){.count = count,
                      .members = {.rows = rows, .count = count},
                      .source = ground->matrix,
                      .extent = ground->extent};
}
