/* The caller's options, kept so that a stream can make problems. */
#include "optimize/stream/recipe.h"

#include "core/e0.h"
#include "core/memory.h"
#include "core/sizes.h"

#include <stdlib.h>
#include <string.h>

/* A problem on one row finds all that is wrong with the options or the device. */
static exemplar_status try_out(exm_recipe *recipe, exemplar_options options)
{
    const exemplar_matrix row = {recipe->e0_vector, EXEMPLAR_FP64, 1, recipe->columns, 0, 0};
    exemplar_problem *problem;
    options.e0 = EXEMPLAR_E0_NONE;
    options.e0_vector = NULL;
    EXM_TRY(exemplar_problem_new(&problem, &row, &options));
    memcpy(recipe->id, problem->id, sizeof recipe->id);
    memcpy(recipe->name, problem->name, sizeof recipe->name);
    memcpy(recipe->kernel, problem->kernel, sizeof recipe->kernel);
    memcpy(recipe->note, problem->note, sizeof recipe->note);
    exemplar_problem_free(problem);
    recipe->info = (exemplar_info){.columns = recipe->columns,
                                   .device = recipe->id,
                                   .device_name = recipe->name,
                                   .kernel = recipe->kernel,
                                   .note = recipe->note[0] ? recipe->note : NULL};
    return EXEMPLAR_OK;
}

static exemplar_status keep_e0(exm_recipe *recipe, const exemplar_options *options)
{
    recipe->e0 = options->e0 == EXEMPLAR_E0_DEFAULT ? EXEMPLAR_E0_VECTOR : options->e0;
    if (!options->e0_vector)
        return EXEMPLAR_OK;
    exm_matrix e0;
    double extent;
    EXM_TRY(exm_check_e0_shape(options->e0_vector, recipe->columns));
    EXM_TRY(exm_matrix_open(&e0, options->e0_vector, "e0"));
    EXM_TRY(exm_matrix_scan(&e0, (exm_row_list){.count = 1}, recipe->e0_vector, 1, "e0", &extent));
    exm_matrix_read(&e0, 0, 0, recipe->columns, recipe->e0_vector);
    return EXEMPLAR_OK;
}

exemplar_status exm_recipe_init(exm_recipe *recipe, const exemplar_options *options, size_t columns)
{
    *recipe = (exm_recipe){*options, .columns = columns};
    if (options->metric == EXEMPLAR_METRIC_PRECOMPUTED)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a stream needs vectors, since its candidates are its own rows (select "
                        "from a precomputed matrix instead)");
    if (columns == 0 || columns > EXM_MOST_COLUMNS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the stream has %zu columns, but needs 1 to %zu",
                        columns, EXM_MOST_COLUMNS);
    EXM_TRY(exm_check_e0(options));
    exemplar_options *own = &recipe->options;
    own->size = sizeof *own;
    own->weights = NULL;
    own->progress = NULL;
    own->lend_ground = 0;
    /* Two problems are alive while the sample changes, and while an answer is made. */
    own->memory_limit = divide_up(own->memory_limit, 2);
    recipe->e0_vector = exm_allocate_zeros(columns, sizeof(double));
    if (options->source)
        own->source = recipe->source = exm_copy_text(options->source);
    if (!recipe->e0_vector || (options->source && !recipe->source))
        return EXEMPLAR_ERROR_MEMORY;
    if (options->coef0) {
        recipe->coef0 = *options->coef0;
        own->coef0 = &recipe->coef0;
    }
    EXM_TRY(try_out(recipe, *own));
    own->device = recipe->id;
    return keep_e0(recipe, options);
}

void exm_recipe_free(exm_recipe *recipe)
{
    free(recipe->e0_vector);
    free(recipe->source);
}

exemplar_status exm_recipe_e0(const exm_recipe *recipe, exemplar_e0 kind,
                              const exm_reservoir *reservoir, exemplar_matrix *e0)
{
    *e0 = (exemplar_matrix){NULL, EXEMPLAR_FP64, 0, recipe->columns, 0, 0};
    if (kind == EXEMPLAR_E0_NONE)
        return EXEMPLAR_OK;
    double *vector = exm_allocate(recipe->columns, sizeof *vector);
    if (!vector)
        return EXEMPLAR_ERROR_MEMORY;
    if (kind == EXEMPLAR_E0_MEAN)
        exm_reservoir_mean(reservoir, vector);
    else
        memcpy(vector, recipe->e0_vector, recipe->columns * sizeof *vector);
    e0->data = vector;
    e0->rows = 1;
    return EXEMPLAR_OK;
}

exemplar_status exm_recipe_problem(const exm_recipe *recipe, const exemplar_matrix *ground,
                                   const double *weights, const exemplar_matrix *e0,
                                   exemplar_problem **problem)
{
    exemplar_options options = recipe->options;
    options.weights = weights;
    options.e0 = e0->rows ? EXEMPLAR_E0_VECTOR : EXEMPLAR_E0_NONE;
    options.e0_vector = e0->rows ? e0 : NULL;
    return exemplar_problem_new(problem, ground, &options);
}
