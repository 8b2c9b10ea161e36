/* Saved models from C: they come back whole from a file, and label a row alike in any batch. */
#include "support/reference.h"

#include <stdio.h>
#include <string.h>

enum { ROWS = 60, COLUMNS = 5, K = 6 };

/* NULL if the build has no Jansson. */
static exemplar_model *through_a_file(exemplar_model *model)
{
    FILE *file = tmpfile();
    ck_assert_ptr_nonnull(file);
    const exemplar_status status = exemplar_model_write(model, file);
    exemplar_model_free(model);
    model = NULL;
    if (status != EXEMPLAR_ERROR_UNSUPPORTED) {
        ASSERT_OK(status);
        ck_assert_int_eq(fseek(file, 0, SEEK_SET), 0);
        ASSERT_OK(exemplar_model_read(&model, file));
    }
    fclose(file);
    return model;
}

static void label(const exemplar_model *model, exemplar_matrix rows, size_t *labels,
                  double *distances)
{
    const exemplar_options options = variant_options();
    exemplar_problem *problem;
    ASSERT_OK(exemplar_model_problem_new(&problem, model, &rows, &options));
    ASSERT_OK(exemplar_assign(problem,
                              &(exemplar_sets){model->exemplars.rows, .vectors = &model->exemplars},
                              labels, distances, NULL));
    exemplar_problem_free(problem);
}

START_TEST(each_training_row_gets_its_own_label_and_distance_alone)
{
    static const exemplar_metric metrics[] = {EXEMPLAR_METRIC_SQEUCLIDEAN, EXEMPLAR_METRIC_COSINE,
                                              EXEMPLAR_METRIC_POLYNOMIAL,  EXEMPLAR_METRIC_GOWER,
                                              EXEMPLAR_METRIC_JACCARD,     EXEMPLAR_METRIC_RBF};
    for (size_t m = 0; m < LENGTH(metrics); m++) {
        exemplar_options options = options_for(metrics[m]);
        options.e0 = EXEMPLAR_E0_NONE;
        const exemplar_matrix ground = matrix_for(metrics[m], ROWS, COLUMNS);
        const exemplar_result *result = select_with(
            new_problem(&ground, &options), (exemplar_select_options){.k = K, .with_distances = 1});
        exemplar_model *model;
        ASSERT_OK(exemplar_model_new(&model, &ground, &options,
                                     &(exemplar_sets){K, .rows = result->rows}));
        if (!(model = through_a_file(model)))
            SKIP("this build has no Jansson");
        for (size_t i = 0; i < ROWS; i++) {
            size_t found;
            double distance;
            label(model,
                  (exemplar_matrix){numbers_of(&ground) + i * COLUMNS, EXEMPLAR_FP64, 1, COLUMNS},
                  &found, &distance);
            ck_assert_uint_eq(found, result->labels[i]);
            assert_near(distance, result->distances[i], 0, "distance", i);
        }
        ck_assert_str_eq(take_notes(), "");
        exemplar_model_free(model);
    }
}
END_TEST

START_TEST(a_model_scales_the_rows_and_notes_what_is_new)
{
    static const char *const words[] = {"red", "gr\xc3\xbcn \"2\""};
    exemplar_column columns[] = {
        {"age", 0, .low = 20, 60, 40, 1},
        {"colour", 1, EXEMPLAR_COLUMN_CATEGORY, 0, words, 2, NAN, NAN, 0, 3}};
    exemplar_model model = {sizeof model, EXEMPLAR_METRIC_GOWER,
                            .coef0 = 1,   .file_columns = 2,
                            columns,      {(double[]){20, 0, 60, 1}, EXEMPLAR_FP64, 2, 2}};
    size_t found;
    double distance;
    label(&model, (exemplar_matrix){(double[]){120, 2}, EXEMPLAR_FP64, 1, 2}, &found, &distance);
    assert_near(distance, (1.5 + 3) / 4, 1e-15, "distance", 0);
    const char *notes = take_notes();
    ck_assert(strstr(notes, "\"age\": 1 of 1 rows has a number outside") &&
              strstr(notes, "\"colour\": 1 of 1 rows has a category"));

    model.metric = EXEMPLAR_METRIC_MANHATTAN;
    columns[1] = (exemplar_column){"pay", 1, .low = NAN, NAN, .mean = {100, 0.5}, 4};
    label(&model, (exemplar_matrix){(double[]){58, 112.5}, EXEMPLAR_FP64, 1, 2}, &found, &distance);
    ck_assert(found == 1 && distance == 2 + 2);
}
END_TEST

START_TEST(what_is_no_whole_model_is_refused)
{
#define HEAD                                                                                       \
    "{\"format\":\"libexemplar "                                                                   \
    "model\",\"version\":3,\"degree\":0,\"gamma\":0,\"coef0\":1,\"packed\":false,\"signed_"        \
    "bytes\":false,\"file_columns\":1,"
#define COLUMN "\"columns\":[{\"position\":0,\"kind\":\"number\"}],"
    static const char *const cases[][2] = {
        {"x,y\n", "not JSON"},
        {"[]", "not a model"},
        {"{\"format\":\"libexemplar model\",\"version\":4}", "version 4"},
        {HEAD COLUMN "\"metric\":\"custom\",\"exemplars\":[[1]]}", "no code"},
        {HEAD COLUMN "\"metric\":\"l7\",\"exemplars\":[[1]]}", "no such metric"},
        {HEAD COLUMN "\"metric\":\"cosine\",\"exemplars\":[[1,2]]}", "one number for each"},
        {HEAD COLUMN "\"metric\":\"cosine\",\"exemplars\":[[\"1\"]]}", "else than numbers"},
        {HEAD COLUMN "\"metric\":\"cosine\",\"exemplars\":[]}", "needs an exemplar"},
        {HEAD "\"columns\":[{\"position\":1,\"kind\":\"number\"}],\"metric\":\"cosine\","
              "\"exemplars\":[[1]]}",
         "beyond the columns"},
        {HEAD "\"columns\":[{\"position\":0,\"kind\":\"rank\",\"words\":[\"a\"]}],\"metric\":"
              "\"gower\",\"exemplars\":[[1]]}",
         "not among the words"}};
    for (size_t j = 0; j < LENGTH(cases); j++) {
        FILE *file = fmemopen((void *)cases[j][0], strlen(cases[j][0]), "r");
        exemplar_model *model;
        const exemplar_status status = exemplar_model_read(&model, file);
        fclose(file);
        if (strstr(exemplar_error(), "no Jansson"))
            SKIP("this build has no Jansson");
        ck_assert_msg(status != EXEMPLAR_OK && !model && strstr(exemplar_error(), cases[j][1]),
                      "case %zu: %s", j, exemplar_error());
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {each_training_row_gets_its_own_label_and_distance_alone, ONCE},
        {a_model_scales_the_rows_and_notes_what_is_new, ONCE},
        {what_is_no_whole_model_is_refused, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
