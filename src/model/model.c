/* Makes models from a ground set, and problems from a model. */
#include "model/model.h"

#include "base/abi.h"
#include "base/error.h"
#include "base/ledger.h"
#include "base/note.h"
#include "data/copy.h"
#include "metric/metric.h"

#include <math.h>
#include <stdlib.h>

exemplar_status exm_model_allocate(exm_model **made, size_t count, size_t columns)
{
    exm_model *own = *made = exm_allocate_zeros(1, sizeof *own);
    if (!own)
        return EXEMPLAR_ERROR_MEMORY;
    own->model = (exemplar_model){sizeof own->model,
                                  .coef0 = 1,
                                  .file_columns = columns,
                                  exm_take_zeros(&own->arena, columns, sizeof(exemplar_column)),
                                  {exm_take(&own->arena, count, columns * sizeof(double)),
                                   EXEMPLAR_FP64, count, columns, (ptrdiff_t)columns, 1}};
    return own->arena.status;
}

void exemplar_model_free(exemplar_model *model)
{
    if (model)
        exm_arena_free(&((exm_model *)model)->arena);
    free(model);
}

static bool is_mixed(const exemplar_model *model)
{
    return exm_traits_of(model->metric)->formula.term == EXM_MIXED;
}

static const char *fault_of(const exemplar_model *model, const exemplar_column *column)
{
    if ((unsigned)column->kind > EXEMPLAR_COLUMN_DATE ||
        (column->kind != EXEMPLAR_COLUMN_NUMBER && !is_mixed(model)))
        return "has a kind that the metric does not take";
    if (column->position >= model->file_columns)
        return "lies beyond the columns of the file";
    if (!(column->deviation >= 0 &&
          isfinite(column->deviation + column->mean[0] + column->mean[1])))
        return "has no usable mean and deviation";
    if (is_mixed(model) &&
        !(column->range >= 0 && column->weight >= 0 && isfinite(column->range + column->weight)))
        return "has no usable range and weight";
    return (column->name != NULL) != (model->columns->name != NULL)
               ? "is not like the first in having a name"
               : NULL;
}

exemplar_status exm_model_check(exemplar_model *model, const exemplar_model *given)
{
    EXM_TRY(exm_read_options(model, sizeof *model, given, "exemplar_model"));
    const exm_traits *traits = exm_traits_of(model->metric);
    if (!traits)
        return EXEMPLAR_ERROR_ARGUMENT;
    if (traits == exm_lookup_traits() || exm_is_custom(traits))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a model holds vectors and no code, so its metric cannot be %s",
                        traits->name);
    if (!model->columns || model->exemplars.rows == 0 || model->file_columns > EXM_MOST_COLUMNS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a model needs an exemplar, and from 1 to %zu columns", EXM_MOST_COLUMNS);
    EXM_TRY(exm_matrix_open(&(exm_matrix){.factor = 1}, &model->exemplars,
                            "the model's matrix of exemplars"));
    for (size_t c = 0; c < model->exemplars.columns; c++)
        if (fault_of(model, &model->columns[c]))
            return EXM_FAIL(EXEMPLAR_ERROR_DATA, "column %zu of the model %s", c,
                            fault_of(model, &model->columns[c]));
    return EXEMPLAR_OK;
}

static exemplar_status learn_columns(exemplar_model *model, const exm_matrix *ground,
                                     const exemplar_options *options)
{
    const size_t columns = ground->view.columns;
    EXM_SCRATCH(scratch);
    double *row = exm_take(&scratch, columns, sizeof *row);
    EXM_TRY(scratch.status);
    for (size_t c = 0; c < columns; c++)
        model->columns[c] =
            (exemplar_column){.position = c,
                              .low = NAN,
                              NAN,
                              .weight = options->column_weights ? options->column_weights[c] : 1};
    for (size_t i = 0; is_mixed(model) && i < ground->view.rows; i++) {
        exm_matrix_read(ground, i, 0, columns, row);
        for (size_t c = 0; c < columns; c++) {
            model->columns[c].low = fmin(model->columns[c].low, row[c]);
            model->columns[c].high = fmax(model->columns[c].high, row[c]);
        }
    }
    for (size_t c = 0; c < columns; c++)
        model->columns[c].range = fmax(
            options->ranges ? options->ranges[c] : model->columns[c].high - model->columns[c].low,
            0);
    for (size_t j = 0; j < options->category_count; j++) {
        if (!options->categories || options->categories[j] >= columns)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "category %zu is not one of the %zu columns",
                            j, columns);
        model->columns[options->categories[j]].kind = EXEMPLAR_COLUMN_CATEGORY;
    }
    return EXEMPLAR_OK;
}

static exemplar_status make(exm_model **made, const exemplar_matrix *input,
                            const exemplar_options *given, const exemplar_sets *exemplars)
{
    exemplar_options options;
    exm_matrix ground, source;
    EXM_TRY(exm_read_options(&options, sizeof options, given, "exemplar_options"));
    if (!exemplars || !exm_traits_of(options.metric))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the exemplars are NULL, or there is no such metric");
    EXM_TRY(exm_matrix_open(&ground, input, "the ground set"));
    EXM_TRY(exm_matrix_open(&source, exemplars->vectors ? exemplars->vectors : input,
                            "the matrix of vectors"));
    const size_t *offsets = exemplars->offsets;
    const exm_row_list members = {exemplars->rows, offsets ? *offsets : 0,
                                  offsets ? minus(offsets[exemplars->count], *offsets)
                                          : exemplars->count};
    for (size_t j = 0; j < members.count; j++)
        if (exm_listed_row(&members, j) >= source.view.rows ||
            source.view.columns != input->columns)
            return EXM_FAIL(
                EXEMPLAR_ERROR_ARGUMENT,
                "exemplar %zu is out of range, or has other columns than the ground set", j);

    EXM_TRY(exm_model_allocate(made, members.count, input->columns));
    exemplar_model *model = &(*made)->model;
    model->metric = options.metric;
    model->degree = options.degree;
    model->gamma = options.gamma;
    model->coef0 = options.coef0 ? *options.coef0 : 1;
    model->packed = options.packed;
    exm_copy_rows(&source, members, &model->exemplars, 1);
    EXM_TRY(learn_columns(model, &ground, &options));
    return exm_model_check(&(exemplar_model){0}, model);
}

exemplar_status exemplar_model_new(exemplar_model **model, const exemplar_matrix *ground,
                                   const exemplar_options *options, const exemplar_sets *exemplars)
{
    if (!model)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the new model is NULL");
    exm_model *made = NULL;
    exm_ledger *outer = exm_ledger_use(NULL);
    const exemplar_status status = make(&made, ground, options, exemplars);
    exm_ledger_use(outer);
    if (status != EXEMPLAR_OK)
        exemplar_model_free((exemplar_model *)made);
    *model = status == EXEMPLAR_OK ? &made->model : NULL;
    return status;
}

/* Counts what the training rows did not have, and then scales the numbers in place. */
static void prepare_column(const exemplar_column *column, size_t number,
                           const exemplar_matrix *rows, const exm_notes *notes)
{
    const bool is_category = column->kind == EXEMPLAR_COLUMN_CATEGORY;
    const double low = is_category && column->words ? 0 : column->low,
                 high =
                     is_category && column->words ? (double)column->word_count - 1 : column->high;
    size_t outside = 0;
    for (size_t i = 0; i < rows->rows; i++) {
        double *x = (double *)rows->data + i * rows->columns + number;
        outside += *x < low || *x > high;
        *x = column->deviation > 0 ? (*x - column->mean[0] - column->mean[1]) / column->deviation
                                   : *x;
    }
    if (outside == 0)
        return;
    char label[96];
    if (column->name)
        snprintf(label, sizeof label, "\"%.80s\"", column->name);
    else
        snprintf(label, sizeof label, "%zu", column->position);
    for (char *letter = label; *letter; letter++)
        *letter = (char)((unsigned char)*letter < ' ' ? '?' : *letter);
    exm_note(notes, "column %s: %zu of %zu rows %s %s", label, outside, rows->rows,
             outside == 1 ? "has" : "have",
             is_category
                 ? "a category that the model has not seen, which differs from every exemplar's"
                 : "a number outside the model's range, which counts by its full difference");
}

/* Writes what the options say of Gower's columns. `numbers` has room for three for each. */
static void describe_mixed(const exemplar_model *model, exemplar_options *options,
                           size_t *categories, double *numbers)
{
    const size_t columns = model->exemplars.columns;
    options->categories = categories;
    options->ranges = numbers;
    options->middles = numbers + columns;
    options->column_weights = numbers + 2 * columns;
    for (size_t c = 0; c < columns; c++) {
        const exemplar_column *column = &model->columns[c];
        if (column->kind == EXEMPLAR_COLUMN_CATEGORY)
            categories[options->category_count++] = c;
        numbers[c] = column->range;
        numbers[columns + c] = column->low <= column->high ? column->low / 2 + column->high / 2 : 0;
        numbers[2 * columns + c] = column->weight;
    }
}

exemplar_status exemplar_model_problem_new(exemplar_problem **problem, const exemplar_model *model,
                                           const exemplar_matrix *rows,
                                           const exemplar_options *options)
{
    exemplar_model own;
    exemplar_options asked;
    exm_matrix source;
    if (problem)
        *problem = NULL;
    EXM_TRY(exm_model_check(&own, model));
    EXM_TRY(exm_read_options(&asked, sizeof asked, options, "exemplar_options"));
    EXM_TRY(exm_matrix_open(&source, rows, "the ground set"));
    const size_t columns = own.exemplars.columns;
    if (rows->columns != columns)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "the rows have %zu columns, but the model has %zu",
                        rows->columns, columns);

    const exm_notes notes = {asked.note, asked.note_context};
    exemplar_options made = {sizeof made,
                             asked.device,
                             asked.precision,
                             asked.threads,
                             asked.memory_limit,
                             asked.kernel,
                             EXEMPLAR_E0_NONE,
                             .weights = asked.weights,
                             asked.progress,
                             asked.progress_context,
                             own.metric,
                             own.degree,
                             own.gamma,
                             own.coef0 != 1 ? &own.coef0 : NULL,
                             .progress_interval = asked.progress_interval,
                             asked.lend_ground,
                             asked.note,
                             asked.note_context,
                             own.packed};
    bool is_changed = is_mixed(&own);
    for (size_t c = 0; c < columns; c++)
        is_changed = is_changed || own.columns[c].deviation > 0;
    if (!is_changed)
        return exemplar_problem_new(problem, rows, &made);

    EXM_SCRATCH(scratch);
    const exemplar_matrix copy = {exm_take(&scratch, rows->rows, columns * sizeof(double)),
                                  EXEMPLAR_FP64,
                                  rows->rows,
                                  columns,
                                  (ptrdiff_t)columns,
                                  1};
    size_t *categories = exm_take(&scratch, columns, sizeof *categories);
    double *numbers = exm_take(&scratch, columns, 3 * sizeof *numbers);
    EXM_TRY(scratch.status);
    exm_copy_rows(&source, (exm_row_list){.count = rows->rows}, &copy, 1);
    for (size_t c = 0; c < columns; c++)
        prepare_column(&own.columns[c], c, &copy, &notes);
    if (is_mixed(&own))
        describe_mixed(&own, &made, categories, numbers);
    made.lend_ground = 0;
    return exemplar_problem_new(problem, &copy, &made);
}
