/* Makes a layout of a model's columns, so that DATA is read like the file that the model was made
 * from. The rows' numbers are then put in the model's order, and its numbers for categories. */
#include "cli/job/saved_model.h"

#include "cli/base/message.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool load(saved_model *own, const char *path)
{
    const bool is_piped = strcmp(path, "-") == 0;
    FILE *file = is_piped ? stdin : fopen(path, "rb");
    if (!file)
        return FAIL("%s: %s", path, strerror(errno));
    const exemplar_status status = exemplar_model_read(&own->model, file);
    if (!is_piped)
        fclose(file);
    return status == EXEMPLAR_OK || FAIL("%s: %s", input_name(path), exemplar_error());
}

static column_kind kind_of(const exemplar_column *column)
{
    if (column->kind == EXEMPLAR_COLUMN_DATE)
        return column->day_first ? KIND_DAY_FIRST_DATE : KIND_DATE;
    if (column->kind == EXEMPLAR_COLUMN_CATEGORY)
        return column->words ? KIND_CATEGORY : KIND_CODE;
    return column->kind == EXEMPLAR_COLUMN_RANK && column->words ? KIND_RANK : KIND_NUMBER;
}

static bool take_column(saved_model *own, size_t c)
{
    const exemplar_column *column = &own->model->columns[c];
    layout *columns = &own->columns;
    const size_t at = column->position;
    bool done = columns->roles[at] != ROLE_USED || FAIL("the model has column %zu twice", at);
    columns->roles[at] = ROLE_USED;
    columns->kinds[at] = kind_of(column);
    columns->levels[at] = &own->levels[c];
    for (size_t j = 0, number = 0; done && j < column->word_count; j++)
        done = vocabulary_number(&own->levels[c], span_of(column->words[j]), &number) &&
               (number == j || FAIL("the model has a word twice in column %zu", at));
    return done &&
           (!column->name || (columns->names[at] = copy_text(column->name, strlen(column->name))));
}

static bool make_layout(saved_model *own)
{
    const exemplar_model *model = own->model;
    const size_t count = model->exemplars.columns;
    layout *columns = &own->columns;
    bool done = (own->levels = allocate_zeros(count, sizeof *own->levels)) &&
                layout_init(columns, model->file_columns) &&
                (!model->columns->name || layout_init_names(columns));
    for (size_t c = 0; done && c < columns->width; c++)
        columns->roles[c] = ROLE_IGNORED;
    for (size_t c = 0; done && c < count; c++)
        done = take_column(own, c);
    for (size_t c = 0; done && columns->names && c < columns->width; c++)
        done = columns->names[c] || (columns->names[c] = copy_text("", 0));
    columns->used = count;
    columns->has_signed_bytes = model->signed_bytes;
    columns->swaps_places = model->metric == EXEMPLAR_METRIC_HAVERSINE && count == 2 &&
                            model->columns[0].position > model->columns[1].position;
    return done;
}

static void take_arguments(saved_model *own, job *work)
{
    const exemplar_model *model = own->model;
    own->arguments = *work->arguments;
    own->arguments.options.metric = model->metric;
    read_options *options = &own->arguments.reading;
    options->like = &own->columns;
    options->is_for_model = true;
    options->unknown_levels = &own->unknown_levels;
    options->missing = options->missing ? options->missing : model->missing;
    options->has_places = model->metric == EXEMPLAR_METRIC_HAVERSINE;
    options->has_bits =
        model->metric == EXEMPLAR_METRIC_JACCARD || model->metric == EXEMPLAR_METRIC_HAMMING;
    options->is_packed = model->packed;
    work->arguments = &own->arguments;
    work->model = model;
}

/* Where the rows' numbers have that column of the model. By now they are in the file's order. */
static size_t place_of(const saved_model *own, size_t c)
{
    size_t before = 0;
    for (size_t at = 0; at < own->model->columns[c].position; at++)
        before += own->columns.roles[at] == ROLE_USED;
    return before ^ own->columns.swaps_places;
}

/* An array holds its categories as numbers, whose digits are then the words. */
static double category_of(const saved_model *own, const job *work, size_t c, double x,
                          bool is_array)
{
    char digits[32];
    size_t number;
    snprintf(digits, sizeof digits, "%.17g", x);
    if (isnan(x))
        return x;
    const char *word = is_array ? digits : vocabulary_word(&work->mixed.words, (size_t)x);
    return (double)(vocabulary_find(&own->levels[c], span_of(word), &number)
                        ? number
                        : own->model->columns[c].word_count);
}

static bool convert_rows(const saved_model *own, job *work)
{
    const exemplar_model *model = own->model;
    dataset *data = &work->data;
    const size_t rows = data->numbers.rows, count = model->exemplars.columns;
    bool is_plain = model->metric != EXEMPLAR_METRIC_GOWER;
    for (size_t c = 1; c < count; c++)
        is_plain = is_plain && model->columns[c - 1].position < model->columns[c].position;
    if (is_plain)
        return true;

    double *numbers = allocate_zeros(rows * count, sizeof *numbers);
    for (size_t c = 0; numbers && c < count; c++) {
        const size_t place = place_of(own, c);
        const bool has_words = kind_of(&model->columns[c]) == KIND_CATEGORY;
        for (size_t i = 0; i < rows; i++) {
            const double x = table_at(&data->numbers, i, place);
            numbers[i * count + c] =
                has_words ? category_of(own, work, c, x, !data->columns.fields) : x;
        }
    }
    dataset_drop_numbers(data);
    data->storage = (spool){.held = {numbers}};
    data->numbers = (exemplar_matrix){numbers, EXEMPLAR_FP64, rows, count};
    return numbers != NULL;
}

bool saved_model_read(saved_model *own, job *work)
{
    if (!load(own, work->arguments->given[FLAG_MODEL]) || !make_layout(own))
        return false;
    take_arguments(own, work);
    const char *path = work->arguments->data;
    const exemplar_matrix *exemplars = &own->model->exemplars;
    if (!job_read(work))
        return false;
    if (work->data.numbers.columns != exemplars->columns)
        return FAIL("%s has %zu columns, but the model has %zu", input_name(path),
                    work->data.numbers.columns, exemplars->columns);
    if (own->unknown_levels > 0)
        note("%zu value%s of ordered categories that the model has not seen count%s as missing",
             own->unknown_levels, plural(own->unknown_levels), own->unknown_levels == 1 ? "s" : "");
    return job_match_columns(work, &own->columns, path, &work->data, false) &&
           convert_rows(own, work) &&
           (!side_file(work->arguments, SIDE_CAPACITIES) ||
            job_read_list(work, SIDE_CAPACITIES, exemplars->rows, "model's"));
}

void saved_model_free(saved_model *own)
{
    for (size_t c = 0; own->levels && c < own->model->exemplars.columns; c++)
        vocabulary_free(&own->levels[c]);
    free(own->levels);
    layout_free(&own->columns);
    exemplar_model_free(own->model);
}
