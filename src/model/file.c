/* A model as JSON, in format version 3, which docs/models.md describes. Jansson does the parsing
 * and the escaping. python/exemplar/_models.py reads and writes the same files. */
#include "config.h"

#include "base/error.h"
#include "base/ledger.h"
#include "data/matrix.h"
#include "metric/metric.h"
#include "model/model.h"

#ifdef HAVE_JANSSON
#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

#define FORMAT "libexemplar model"
enum { VERSION_OF_FORMAT = 3, FLAGS = JSON_COMPACT | JSON_PRESERVE_ORDER };

static const char *const kinds[] = {"number", "category", "rank", "date"};

/* NULL leaves a key out. */
static json_t *number_if(bool is_there, double x)
{
    return is_there && isfinite(x) ? json_real(x) : NULL;
}

static json_t *json_column(const exemplar_column *column, bool is_mixed)
{
    json_t *words = column->words ? json_array() : NULL;
    bool is_whole = !column->words || words;
    for (size_t j = 0; words && j < column->word_count; j++)
        is_whole = json_array_append_new(words, json_string(column->words[j])) == 0 && is_whole;
    const bool is_scaled = column->deviation > 0;
    json_t *made =
        json_pack("{ss* sI ss so* so* so* so* so* so* so* so*}", "name", column->name, "position",
                  (json_int_t)column->position, "kind", kinds[column->kind], "day_first",
                  column->day_first ? json_true() : NULL, "words", words, "low",
                  number_if(true, column->low), "high", number_if(true, column->high), "range",
                  number_if(is_mixed, column->range), "weight", number_if(is_mixed, column->weight),
                  "mean", is_scaled ? json_pack("[ff]", column->mean[0], column->mean[1]) : NULL,
                  "deviation", number_if(is_scaled, column->deviation));
    if (!is_whole || (column->name && !json_object_get(made, "name"))) {
        json_decref(made);
        return NULL;
    }
    return made;
}

static json_t *json_exemplar(const exm_matrix *exemplars, size_t row)
{
    json_t *numbers = json_array();
    for (size_t c = 0; numbers && c < exemplars->view.columns; c++) {
        double x;
        exm_matrix_read(exemplars, row, c, 1, &x);
        if (json_array_append_new(numbers, isnan(x) ? json_null() : json_real(x)) != 0) {
            json_decref(numbers);
            return NULL;
        }
    }
    return numbers;
}

/* It takes the value over. */
static bool put(FILE *file, const char *before, json_t *value, size_t flags)
{
    const bool done =
        value && fputs(before, file) >= 0 && json_dumpf(value, file, FLAGS | flags) == 0;
    json_decref(value);
    return done;
}

/* Each column and each exemplar has a line, and only one of them is in memory at a time. */
exemplar_status exemplar_model_write(const exemplar_model *model, FILE *file)
{
    exemplar_model own;
    exm_matrix exemplars;
    EXM_TRY(exm_model_check(&own, model));
    EXM_TRY(exm_matrix_open(&exemplars, &own.exemplars, "the model's matrix of exemplars"));
    if (!file)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the file is NULL");
    const exm_traits *traits = exm_traits_of(own.metric);
    bool done = put(file, "{",
                    json_pack("{ss si ss si sf sf sb sb ss? sI}", "format", FORMAT, "version",
                              VERSION_OF_FORMAT, "metric", traits->name, "degree", (int)own.degree,
                              "gamma", own.gamma, "coef0", own.coef0, "packed", own.packed,
                              "signed_bytes", own.signed_bytes, "missing", own.missing,
                              "file_columns", (json_int_t)own.file_columns),
                    JSON_EMBED);
    for (size_t c = 0; done && c < own.exemplars.columns; c++)
        done = put(file, c ? ",\n" : ",\n\"columns\":[\n",
                   json_column(&own.columns[c], traits->formula.term == EXM_MIXED), 0);
    for (size_t row = 0; done && row < own.exemplars.rows; row++)
        done = put(file, row ? ",\n" : "],\n\"exemplars\":[\n", json_exemplar(&exemplars, row), 0);
    if (done && fputs("]}\n", file) >= 0 && fflush(file) == 0)
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_DATA, "the model cannot be written: %s",
                    ferror(file) ? strerror(errno)
                                 : "a text is not in UTF-8, or a number is infinite");
}

static exemplar_status refuse(const char *reason)
{
    return EXM_FAIL(EXEMPLAR_ERROR_DATA, "this is not a whole model: %s", reason);
}

static const char *kept(exm_model *made, const char *text)
{
    char *copy = text ? exm_take(&made->arena, strlen(text) + 1, 1) : NULL;
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

static exemplar_status read_column(exm_model *made, json_t *object, exemplar_column *column)
{
    const char *kind = "";
    json_int_t position;
    json_t *words = NULL;
    json_error_t error;
    *column = (exemplar_column){.low = NAN, NAN, .weight = 1};
    if (json_unpack_ex(object, &error, 0, "{s?s sI ss s?b s?o s?F s?F s?F s?F s?[FF!] s?F}", "name",
                       &column->name, "position", &position, "kind", &kind, "day_first",
                       &column->day_first, "words", &words, "low", &column->low, "high",
                       &column->high, "range", &column->range, "weight", &column->weight, "mean",
                       &column->mean[0], &column->mean[1], "deviation", &column->deviation) != 0)
        return refuse(error.text);
    column->name = kept(made, column->name);
    column->position = (size_t)position;
    while (column->kind < EXM_LENGTH(kinds) && strcmp(kinds[column->kind], kind) != 0)
        column->kind++;

    const char **all = words ? exm_take(&made->arena, json_array_size(words), sizeof *all) : NULL;
    column->words = all;
    for (; all && column->word_count < json_array_size(words); column->word_count++)
        if (!(all[column->word_count] =
                  kept(made, json_string_value(json_array_get(words, column->word_count)))))
            return made->arena.status ? made->arena.status : refuse("a word is not a string");
    return words && !json_is_array(words) ? refuse("the words are not a list") : made->arena.status;
}

static exemplar_status read_exemplars(const exemplar_model *model, const json_t *rows)
{
    const size_t columns = model->exemplars.columns;
    for (size_t at = 0; at < model->exemplars.rows * columns; at++) {
        const json_t *number = json_array_get(json_array_get(rows, at / columns), at % columns);
        const exemplar_column *column = &model->columns[at % columns];
        const double x = ((double *)model->exemplars.data)[at] =
            json_is_null(number) ? NAN : json_number_value(number);
        if (!json_is_null(number) && !json_is_number(number))
            return refuse("an exemplar holds something else than numbers");
        if (column->words && !isnan(x) &&
            !(x >= 0 && x < (double)column->word_count && x == floor(x)))
            return refuse("an exemplar has a category that is not among the words");
    }
    return EXEMPLAR_OK;
}

static exemplar_status read_model(exm_model **made, json_t *root)
{
    const char *format = json_string_value(json_object_get(root, "format")), *metric;
    const json_int_t version = json_integer_value(json_object_get(root, "version"));
    if (!format || strcmp(format, FORMAT) != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "this is JSON, but not a model (--save writes one)");
    if (version != VERSION_OF_FORMAT)
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "the model has format version %lld, but this release reads version %d",
                        (long long)version, VERSION_OF_FORMAT);

    const json_t *columns = json_object_get(root, "columns"),
                 *rows = json_object_get(root, "exemplars");
    for (size_t row = 0; row < json_array_size(rows); row++)
        if (json_array_size(json_array_get(rows, row)) != json_array_size(columns))
            return refuse("an exemplar does not have one number for each column");
    EXM_TRY(exm_model_allocate(made, json_array_size(rows), json_array_size(columns)));
    exemplar_model *model = &(*made)->model;
    json_int_t file_columns;
    json_error_t error;
    int degree;
    if (json_unpack_ex(root, &error, 0, "{ss si sF sF sb sb sI}", "metric", &metric, "degree",
                       &degree, "gamma", &model->gamma, "coef0", &model->coef0, "packed",
                       &model->packed, "signed_bytes", &model->signed_bytes, "file_columns",
                       &file_columns) != 0)
        return refuse(error.text);
    model->degree = (unsigned)degree;
    model->file_columns = (size_t)file_columns;
    model->missing = kept(*made, json_string_value(json_object_get(root, "missing")));
    while (exm_traits_of(model->metric) && strcmp(exm_traits_of(model->metric)->name, metric) != 0)
        model->metric++;
    if (!exm_traits_of(model->metric))
        return refuse("there is no such metric");
    for (size_t c = 0; c < model->exemplars.columns; c++)
        EXM_TRY(read_column(*made, json_array_get(columns, c), &model->columns[c]));
    EXM_TRY(read_exemplars(model, rows));
    return exm_model_check(&(exemplar_model){0}, model);
}

exemplar_status exemplar_model_read(exemplar_model **model, FILE *file)
{
    if (!model || !file)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the file, or the place for the model, is NULL");
    *model = NULL;
    json_error_t error;
    json_t *root = json_loadf(file, JSON_REJECT_DUPLICATES, &error);
    if (!root)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        "this is not a model, as line %d is not JSON (--save writes one)",
                        error.line);
    exm_model *made = NULL;
    exm_ledger *outer = exm_ledger_use(NULL);
    const exemplar_status status = read_model(&made, root);
    exm_ledger_use(outer);
    json_decref(root);
    if (status != EXEMPLAR_OK)
        exemplar_model_free((exemplar_model *)made);
    *model = status == EXEMPLAR_OK ? &made->model : NULL;
    return status;
}

#else

static exemplar_status refuse(void)
{
    return EXM_FAIL(
        EXEMPLAR_ERROR_UNSUPPORTED,
        "this build has no Jansson, which a model's file needs (configure --with-jansson)");
}

exemplar_status exemplar_model_write(const exemplar_model *model, FILE *file)
{
    (void)model;
    (void)file;
    return refuse();
}

exemplar_status exemplar_model_read(exemplar_model **model, FILE *file)
{
    (void)file;
    if (model)
        *model = NULL;
    return refuse();
}

#endif
