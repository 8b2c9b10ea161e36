/* Checks and places the auxiliary exemplar e0. One exact pass turns it into caps, and the vector is
 * then no longer needed. */
#include "objective/problem/e0.h"

#include "base/memory.h"
#include "ground/centre.h"
#include "metric/encoding.h"
#include "objective/problem/exact.h"

static bool has_vectors(const exemplar_options *options)
{
    return exm_traits_of(options->metric)->formula.term != EXM_LOOKED_UP;
}

static bool has_e0(const exemplar_options *options)
{
    if (options->e0 == EXEMPLAR_E0_DEFAULT)
        return options->e0_vector || has_vectors(options);
    return options->e0 != EXEMPLAR_E0_NONE;
}

exemplar_status exm_check_e0(const exemplar_options *options)
{
    if (!exm_traits_of(options->metric))
        return EXEMPLAR_ERROR_ARGUMENT;
    if ((unsigned)options->e0 > EXEMPLAR_E0_VECTOR)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no e0 %u", (unsigned)options->e0);
    if (options->e0 != EXEMPLAR_E0_DEFAULT &&
        (options->e0 == EXEMPLAR_E0_VECTOR) != (options->e0_vector != NULL))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "e0_vector goes with EXEMPLAR_E0_VECTOR: give both or neither");
    if (!has_vectors(options) && has_e0(options))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a precomputed matrix has no vectors, so its e0 must be none");
    return EXEMPLAR_OK;
}

exemplar_status exm_check_e0_shape(const exemplar_matrix *e0, size_t columns)
{
    if (e0->rows != 1 || e0->columns != columns)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        "e0 has %zu rows of %zu columns, but must be one row of %zu columns like "
                        "those of the ground set",
                        e0->rows, e0->columns, columns);
    return EXEMPLAR_OK;
}

/* In the units of the input. */
static exemplar_status find_mean(const exemplar_problem *problem, const exemplar_matrix *input,
                                 double *mean)
{
    const exm_ground *ground = &problem->ground;
    if (exm_is(ground->metric.traits, EXM_ENCODED)) {
        exm_matrix raw;
        EXM_TRY(exm_matrix_open(&raw, input, "the ground set"));
        return exm_mean_input(&ground->metric, &raw, ground->weights, ground->ranks, mean);
    }
    /* For the cosine it is the mean of the rows, not of their directions. */
    const exm_matrix rows = {.view = ground->matrix.view, .factor = 1};
    EXM_TRY(exm_weighted_mean(ground, &rows, ground->lengths ? NULL : ground->centre,
                              problem->setup.threads, mean));
    for (size_t c = 0; c < rows.view.columns; c++)
        mean[c] = ldexp(mean[c], -ground->exponent);
    return EXEMPLAR_OK;
}

exemplar_status exm_set_e0(exemplar_problem *problem, const exemplar_matrix *input,
                           const exemplar_options *options)
{
    const size_t columns = input->columns;
    if (!has_e0(options))
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    double *vector = exm_take_zeros(&scratch, columns, sizeof(double));
    const exemplar_matrix own = {vector, EXEMPLAR_FP64, 1, columns, 0, 0};
    const exemplar_matrix *e0 = options->e0_vector ? options->e0_vector : &own;
    exm_caps *caps = &problem->e0_caps;
    caps->values = exm_caps_copy(&problem->ground, NULL, &problem->ground.arena);
    EXM_TRY(caps->values ? scratch.status : EXEMPLAR_ERROR_MEMORY);
    if (options->e0 == EXEMPLAR_E0_MEAN)
        EXM_TRY(find_mean(problem, input, vector));
    exm_sets sets;
    EXM_TRY(exm_check_e0_shape(e0, columns));
    EXM_TRY(exm_sets_of_vectors(&sets, e0, "e0", &problem->ground, 1, &scratch));
    EXM_TRY(exm_exact_lower(problem, &sets, &(exm_nearest){.distances = caps->values}));
    exm_caps_changed(problem, caps);
    return EXEMPLAR_OK;
}
