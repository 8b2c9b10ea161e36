/* Copies the caller's options for a stream, and makes problems from them. It tries them out on one
 * row first, so that a mistake shows before any data comes. */
#include "objective/problem/factory.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "metric/encoding.h"
#include "objective/problem/e0.h"
#include "objective/problem/new_problem.h"

#include <stdlib.h>
#include <string.h>

/* A problem on one row finds all that is wrong with the options or the device. */
static exemplar_status try_out(exm_factory *factory, exemplar_options options)
{
    const exemplar_matrix row = {factory->e0_vector, EXEMPLAR_FP64, 1, factory->columns, 0, 0};
    exemplar_problem *problem;
    options.e0 = EXEMPLAR_E0_NONE;
    options.e0_vector = NULL;
    EXM_TRY(exm_problem_within(&problem, &row, &options, &factory->profile));
    factory->text = problem->text;
    factory->info = exm_info_of(0, factory->columns, &factory->text, &factory->profile);
    exemplar_problem_free(problem);
    return EXEMPLAR_OK;
}

static exemplar_status keep_e0(exm_factory *factory, const exemplar_options *options)
{
    factory->e0 = options->e0 == EXEMPLAR_E0_DEFAULT ? EXEMPLAR_E0_VECTOR : options->e0;
    if (!options->e0_vector)
        return EXEMPLAR_OK;
    exm_matrix e0;
    EXM_TRY(exm_check_e0_shape(options->e0_vector, factory->columns));
    EXM_TRY(exm_matrix_open(&e0, options->e0_vector, "e0"));
    EXM_TRY(exm_factory_check(factory, &e0, "e0"));
    exm_matrix_read(&e0, 0, 0, factory->columns, factory->e0_vector);
    return EXEMPLAR_OK;
}

static exemplar_status keep_mixed(exm_factory *factory)
{
    exemplar_options *own = &factory->options;
    factory->categories = exm_allocate(own->category_count, sizeof(size_t));
    factory->ranges = exm_allocate(factory->columns, 2 * sizeof(double));
    if (!factory->categories || !factory->ranges)
        return EXEMPLAR_ERROR_MEMORY;
    if (own->category_count > 0)
        own->categories =
            memcpy(factory->categories, own->categories, own->category_count * sizeof(size_t));
    own->middles = NULL;
    if (own->ranges)
        own->ranges = memcpy(factory->ranges, own->ranges, factory->columns * sizeof(double));
    if (own->column_weights)
        own->column_weights = memcpy(factory->ranges + factory->columns, own->column_weights,
                                     factory->columns * sizeof(double));
    return EXEMPLAR_OK;
}

exemplar_status exm_factory_init(exm_factory *factory, const exemplar_options *options,
                                 size_t columns)
{
    *factory = (exm_factory){*options, .columns = columns};
    const exm_traits *traits = exm_traits_of(options->metric);
    if (traits && traits->formula.term == EXM_LOOKED_UP)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a stream needs vectors, since its candidates are its own rows (select "
                        "from a precomputed matrix instead)");
    if (columns == 0 || columns > EXM_MOST_COLUMNS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the stream has %zu columns, but needs 1 to %zu",
                        columns, EXM_MOST_COLUMNS);
    EXM_TRY(exm_check_e0(options));
    exemplar_options *own = &factory->options;
    own->size = sizeof *own;
    own->weights = NULL;
    own->progress = NULL;
    own->lend_ground = 0;
    /* Two problems are alive while the sample changes, and while an answer is made. */
    own->memory_limit = divide_up(own->memory_limit, 2);
    factory->e0_vector = exm_allocate_zeros(columns, sizeof(double));
    if (!factory->e0_vector)
        return EXEMPLAR_ERROR_MEMORY;
    EXM_TRY(exm_metric_init(&factory->metric, options, columns));
    own->source = factory->metric.source;
    if (factory->metric.mixed)
        EXM_TRY(keep_mixed(factory));
    if (options->coef0) {
        factory->coef0 = *options->coef0;
        own->coef0 = &factory->coef0;
    }
    EXM_TRY(try_out(factory, *own));
    own->device = factory->text.id;
    return keep_e0(factory, options);
}

void exm_factory_free(exm_factory *factory)
{
    free(factory->e0_vector);
    exm_metric_free(&factory->metric);
    free(factory->categories);
    free(factory->ranges);
}

exemplar_status exm_factory_check(const exm_factory *factory, const exm_matrix *rows,
                                  const char *name)
{
    double extent;
    if (exm_is(factory->metric.traits, EXM_ENCODED))
        return exm_check_input(&factory->metric, rows, 1, name);
    return exm_matrix_scan(rows, (exm_row_list){.count = rows->view.rows}, factory->e0_vector, 1,
                           name, &extent);
}

exemplar_status exm_factory_problem(exm_factory *factory, const exemplar_matrix *ground,
                                    const double *weights, const exemplar_matrix *e0,
                                    exemplar_problem **problem)
{
    exemplar_options options = factory->options;
    options.weights = weights;
    options.e0 = e0->rows ? EXEMPLAR_E0_VECTOR : EXEMPLAR_E0_NONE;
    options.e0_vector = e0->rows ? e0 : NULL;
    return exm_problem_within(problem, ground, &options, &factory->profile);
}
