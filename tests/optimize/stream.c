/* Streams, against plain sieves and brute force. */
#include "support/sieves.h"

#include <string.h>

#define EACH_OPTIMIZER(optimizer, first)                                                           \
    for (exemplar_stream_optimizer optimizer = (first); optimizer <= EXEMPLAR_STREAM_SALSA;        \
         optimizer++)

static exemplar_matrix rows_of(const exemplar_matrix *matrix, size_t first, size_t count)
{
    count = count < matrix->rows - first ? count : matrix->rows - first;
    return (exemplar_matrix){numbers_of(matrix) + first * matrix->columns, EXEMPLAR_FP64, count,
                             matrix->columns};
}

static const exemplar_result *answer_of(exemplar_stream *stream)
{
    exemplar_result *result;
    ASSERT_OK(exemplar_stream_result(stream, &result));
    return keep_result(result);
}

/* Pushes the rows in batches of that size, and checks the answer's vectors. */
static const exemplar_result *run(const exemplar_matrix *rows, const exemplar_options *options,
                                  exemplar_stream_options own, size_t batch)
{
    exemplar_stream *stream = new_stream(rows->columns, options, own);
    for (size_t first = 0; first < rows->rows; first += batch) {
        const exemplar_matrix some = rows_of(rows, first, batch);
        ASSERT_OK(exemplar_stream_push(stream, &some, NULL));
    }
    ck_assert_uint_eq(exemplar_stream_info(stream)->rows, rows->rows);
    const exemplar_result *result = answer_of(stream);
    for (size_t j = 0; j < result->count; j++)
        ck_assert_mem_eq(rows_of(&result->vectors, j, 1).data,
                         rows_of(rows, result->rows[j], 1).data, rows->columns * sizeof(double));
    return result;
}

static void assert_same(const exemplar_result *found, const exemplar_result *expected)
{
    ck_assert_uint_eq(found->count, expected->count);
    ck_assert_mem_eq(found->rows, expected->rows, found->count * sizeof(size_t));
    ck_assert_double_eq(found->loss, expected->loss);
}

static void assert_sieves(const exemplar_matrix *rows, const exemplar_matrix *sample,
                          const exemplar_options *options, exemplar_stream_optimizer optimizer)
{
    const exemplar_stream_options own = {.k = 6,
                                         optimizer,
                                         .epsilon = 0.25,
                                         .length = rows->rows,
                                         .patience = 9,
                                         .fixed_sample = sample};
    const objective goal = objective_of(sample, options);
    size_t picks[6];
    const size_t count = reference_sieve(&goal, rows, &own, picks);
    const exemplar_result *result = run(rows, options, own, 70);
    for (size_t j = 0; j < count && j < result->count; j++)
        assert_near((double)result->rows[j], (double)picks[j], 0, "a pick of optimizer", optimizer);
    ck_assert_uint_eq(result->count, count);
    ck_assert_uint_gt(count, 1);
    const score expected =
        reference_score(&goal, &(exemplar_sets){1, (size_t[]){0, count}, picks, rows}, 0);
    assert_near(result->loss, expected.loss, 1e-12 * expected.loss, "loss", optimizer);
    assert_near(result->value, expected.value, 1e-12 * expected.value, "value", optimizer);
}

START_TEST(each_sieve_picks_what_its_plain_version_picks)
{
    seed_random(1);
    const exemplar_matrix all = clustered_matrix(331, 7, 9, -1, 2, 0.9);
    const exemplar_matrix sample = rows_of(&all, 0, 61), rows = rows_of(&all, 61, 270);
    exemplar_options options = variant_options();
    for (options.e0 = EXEMPLAR_E0_ORIGIN; options.e0 <= EXEMPLAR_E0_MEAN; options.e0++) {
        options.weights = options.e0 == EXEMPLAR_E0_MEAN ? random_weights(sample.rows) : NULL;
        EACH_OPTIMIZER(optimizer, EXEMPLAR_STREAM_SIEVE)
            assert_sieves(&rows, &sample, &options, optimizer);
    }
}
END_TEST

START_TEST(so_it_does_for_every_metric_on_vectors)
{
    seed_random(2);
    const exemplar_matrix all = clustered_matrix(150, 5, 8, -1, 2, 0.6);
    const exemplar_matrix sample = rows_of(&all, 0, 40), rows = rows_of(&all, 40, 110);
    for (exemplar_metric metric = 0; metric <= EXEMPLAR_METRIC_CUSTOM; metric++) {
        exemplar_options options = options_for(metric);
        options.e0 = EXEMPLAR_E0_MEAN;
        if (metric != EXEMPLAR_METRIC_PRECOMPUTED)
            assert_sieves(&rows, &sample, &options, EXEMPLAR_STREAM_SIEVE + metric % 2);
    }
}
END_TEST

START_TEST(rows_far_beyond_the_working_precision_are_still_judged)
{
    seed_random(3);
    const exemplar_matrix all = clustered_matrix(150, 5, 8, -1, 2, 0.6);
    const exemplar_matrix sample = rows_of(&all, 0, 40), rows = rows_of(&all, 40, 110);
    numbers_of(&rows)[11] = 1e6;
    numbers_of(&rows)[52] = -1e30;
    numbers_of(&rows)[203] = 1e150;
    const exemplar_options options = variant_options();
    assert_sieves(&rows, &sample, &options, EXEMPLAR_STREAM_SIEVE_PLUS);
}
END_TEST

START_TEST(two_sieves_keep_their_promise_in_any_order)
{
    for (unsigned seed = 0; seed < 60; seed++) {
        seed_random(100 + seed);
        const exemplar_matrix rows = seed % 3 ? clustered_matrix(10, 3, 4, -1, 2, 0.3 * (seed % 4))
                                              : integer_matrix(10, 2, 4);
        const exemplar_options options = variant_options();
        const objective goal = objective_of(&rows, &options);
        const size_t k = 1 + seed % 3;
        double best = 0;
        for (size_t code = 0; code < 1000; code++)
            best = fmax(best, reference_score_of_rows(
                                  &goal, (size_t[]){code % 10, code / 10 % 10, code / 100}, k)
                                  .value);
        /* As they are, and backwards. */
        const exemplar_matrix backwards = {rows_of(&rows, 9, 1).data,
                                           EXEMPLAR_FP64,
                                           10,
                                           rows.columns,
                                           -(ptrdiff_t)rows.columns,
                                           1};
        for (unsigned turn = 0; turn < 4; turn++) {
            exemplar_stream *stream =
                new_stream(rows.columns, &options,
                           (exemplar_stream_options){
                               .k = k, EXEMPLAR_STREAM_SIEVE + turn % 2, .fixed_sample = &rows});
            ASSERT_OK(exemplar_stream_push(stream, turn < 2 ? &rows : &backwards, NULL));
            const double value = answer_of(stream)->value;
            ck_assert(value >= (0.5 - 0.1) * best && value <= best * (1 + 1e-12));
        }
    }
}
END_TEST

static void assert_holds_its_answer(exemplar_stream *stream)
{
    const exemplar_result *result = answer_of(stream);
    const size_t *positions;
    size_t count, found = 0;
    ASSERT_OK(exemplar_stream_held(stream, &positions, &count));
    for (size_t i = 0; i < count; i++) {
        ck_assert(i == 0 || positions[i] > positions[i - 1]);
        for (size_t j = 0; j < result->count; j++)
            found += result->rows[j] == positions[i];
    }
    ck_assert(found == result->count && found > 0 && count < 200);
}

START_TEST(batches_devices_and_early_answers_change_nothing)
{
    seed_random(4);
    const exemplar_matrix rows = clustered_matrix(400, 6, 10, 0, 1, 0.4);
    exemplar_options options = variant_options(), plain = {sizeof plain, "cpu", EXEMPLAR_FP64, 1};
    options.e0 = plain.e0 = EXEMPLAR_E0_MEAN;
    EACH_OPTIMIZER(optimizer, EXEMPLAR_STREAM_BEST) {
        const exemplar_stream_options own = {.k = 5,
                                             optimizer,
                                             optimizer % 2,
                                             .sample = 50,
                                             .seed = 7,
                                             .length = 400,
                                             .patience = 20};
        const exemplar_result *expected = run(&rows, &plain, own, 1);
        ck_assert(expected->estimated);
        assert_same(run(&rows, &options, own, 400), expected);
        exemplar_stream *stream = new_stream(rows.columns, &options, own);
        for (size_t first = 0, count = 25; first < rows.rows; first += count, count *= 2) {
            const exemplar_matrix some = rows_of(&rows, first, count);
            ASSERT_OK(exemplar_stream_push(stream, &some, NULL));
            assert_holds_its_answer(stream);
        }
        assert_same(answer_of(stream), expected);
    }
}
END_TEST

START_TEST(a_short_stream_gets_the_answer_of_select_and_exact_figures)
{
    seed_random(5);
    const exemplar_matrix rows = random_matrix(120, 4);
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_NONE;
    const double *weights = random_weights(rows.rows);
    exemplar_stream *stream = new_stream(4, &options, (exemplar_stream_options){.k = 6});
    ASSERT_OK(exemplar_stream_push(stream, &rows, weights));
    const exemplar_result *found = answer_of(stream);
    size_t *candidates = scratch(rows.rows, sizeof *candidates), count = 0;
    for (size_t i = 0; i < rows.rows; i++)
        if (weights[i] > 0)
            candidates[count++] = i;
    options.weights = weights;
    const exemplar_result *expected =
        select_with(new_problem(&rows, &options),
                    (exemplar_select_options){
                        .k = 6, .refine = 1, .candidates = candidates, .candidate_count = count});
    assert_same(found, expected);
    ck_assert(!found->estimated && found->e0.rows == 0);
    for (size_t j = 0; j < 6; j++)
        assert_near(found->sizes[j], expected->sizes[j], 1e-12, "size", j);
}
END_TEST

START_TEST(a_stream_that_drifts_is_judged_on_all_of_it)
{
    seed_random(6);
    const exemplar_matrix rows = random_matrix(3000, 2);
    for (size_t i = 0; i < rows.rows; i++)
        numbers_of(&rows)[2 * i] += 50 * floor((double)i / 600);
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_MEAN;
    const exemplar_result *result =
        run(&rows, &options, (exemplar_stream_options){.k = 5, .sample = 300}, 1000);
    const objective goal = objective_of(&rows, &options);
    ck_assert_double_le(reference_score_of_rows(&goal, result->rows, 5).loss, 1.2 / 6);
    for (size_t j = 0; j < 5; j++)
        assert_near(result->sizes[j], 600, 250, "size", j);
    assert_near(numbers_of(&result->e0)[0], goal.e0[0], 1e-12, "e0", 0);
}
END_TEST

START_TEST(refining_fills_a_sieve_and_never_raises_its_loss)
{
    seed_random(7);
    const exemplar_matrix rows = clustered_matrix(300, 5, 12, -1, 2, 0.3);
    const exemplar_options options = variant_options();
    EACH_OPTIMIZER(optimizer, EXEMPLAR_STREAM_SIEVE) {
        double losses[2];
        for (int refine = 0; refine < 2; refine++) {
            /* The survey gives Salsa the length. */
            exemplar_stream *stream = new_stream(
                5, &options, (exemplar_stream_options){.k = 12, optimizer, refine, .sample = 80});
            ASSERT_OK(exemplar_stream_survey(stream, &rows, NULL));
            ASSERT_OK(exemplar_stream_push(stream, &rows, NULL));
            const exemplar_result *result = answer_of(stream);
            ck_assert(!refine || result->count == 12);
            losses[refine] = result->loss;
        }
        ck_assert_double_lt(losses[1], losses[0]);
    }
}
END_TEST

START_TEST(equal_rows_give_one_exemplar_or_none)
{
    const exemplar_matrix rows = integer_matrix(30, 2, 1);
    const exemplar_options options = variant_options();
    exemplar_stream_options own = {.k = 3, .sample = 8};
    const exemplar_result *result = run(&rows, &options, own, 7);
    ck_assert(result->count == 1 && result->loss == 0);
    own.optimizer = EXEMPLAR_STREAM_SIEVE; /* they all lie at e0, so none gains anything */
    result = run(&rows, &options, own, 7);
    ck_assert(result->count == 0 && result->value == 0 && isinf(result->loss));
}
END_TEST

static int cancel_when_told(void *context, double done)
{
    (void)done;
    return --*(long *)context == 0;
}

START_TEST(a_refused_or_cancelled_batch_leaves_the_stream_usable)
{
    seed_random(8);
    const exemplar_matrix rows = random_matrix(200, 3), wide = random_matrix(5, 4);
    const exemplar_matrix start = rows_of(&rows, 0, 90), flawed = random_matrix(5, 3);
    long calls = -1;
    exemplar_options options = variant_options();
    options.progress = cancel_when_told;
    options.progress_context = &calls;
    const exemplar_stream_options own = {.k = 4, EXEMPLAR_STREAM_SIEVE_PLUS, .sample = 30};
    exemplar_stream *stream = new_stream(3, &options, own);
    exemplar_result *result;
    assert_refused(exemplar_stream_result(stream, &result), EXEMPLAR_ERROR_DATA, "no row yet");
    ASSERT_OK(exemplar_stream_push(stream, &start, NULL));
    assert_refused(exemplar_stream_push(stream, &wide, NULL), EXEMPLAR_ERROR_DATA, "4 columns");
    assert_refused(exemplar_stream_push(stream, &flawed, (double[]){1, 1, 1, -1, 1}),
                   EXEMPLAR_ERROR_DATA, "the weight of row 93");
    numbers_of(&flawed)[13] = NAN;
    assert_refused(exemplar_stream_push(stream, &flawed, NULL), EXEMPLAR_ERROR_DATA,
                   "row 94, column 1: NaN");
    assert_refused(exemplar_stream_push(stream, NULL, NULL), EXEMPLAR_ERROR_ARGUMENT, "NULL");
    assert_refused(exemplar_stream_survey(stream, &start, NULL), EXEMPLAR_ERROR_ARGUMENT,
                   "before the first push");
    const exemplar_info *info = exemplar_stream_info(stream);
    exemplar_matrix rest = rows_of(&rows, 90, 110);
    calls = 2;
    assert_refused(exemplar_stream_push(stream, &rest, NULL), EXEMPLAR_ERROR_CANCELLED,
                   "cancelled");
    ck_assert(info->rows > 90 && info->rows < 200);
    rest = rows_of(&rows, info->rows, 110);
    ASSERT_OK(exemplar_stream_push(stream, &rest, NULL));
    assert_same(answer_of(stream), run(&rows, &options, own, 200));
}
END_TEST

START_TEST(options_that_cannot_work_are_refused_with_the_reason)
{
    const size_t size = sizeof(exemplar_options), own = sizeof(exemplar_stream_options);
    const exemplar_matrix row = random_matrix(1, 2), none = {row.data, EXEMPLAR_FP64, 0, 2};
    const struct {
        exemplar_options options;
        exemplar_stream_options own;
        const char *words;
    } cases[] = {
        {{size, "cpu"}, {own, 0}, "k is 0"},
        {{size, "cpu"}, {own, 1, 5}, "no stream optimizer 5"},
        {{size, "cpu"}, {own, 1, .epsilon = 1e-9}, "epsilon is 1e-09"},
        {{size, "cpu", .e0 = EXEMPLAR_E0_NONE}, {own, 1, EXEMPLAR_STREAM_SALSA}, "needs an e0"},
        {{size, "cpu", .metric = EXEMPLAR_METRIC_PRECOMPUTED}, {own, 1}, "needs vectors"},
        {{size, "cpu", .weights = row.data}, {own, 1}, "for a fixed sample"},
        {{size, "abacus"}, {own, 1}, "not a device"},
    };
    exemplar_stream *stream;
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_refused(exemplar_stream_new(&stream, 2, &cases[i].options, &cases[i].own),
                       EXEMPLAR_ERROR_ARGUMENT, cases[i].words);
    const exemplar_options options = variant_options();
    assert_refused(exemplar_stream_new(&stream, 2, &options,
                                       &(exemplar_stream_options){own, 1, .fixed_sample = &none}),
                   EXEMPLAR_ERROR_DATA, "has no row");
    stream = new_stream(2, &options, (exemplar_stream_options){.k = 1, EXEMPLAR_STREAM_SALSA});
    assert_refused(exemplar_stream_push(stream, &row, NULL), EXEMPLAR_ERROR_ARGUMENT, "length");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {each_sieve_picks_what_its_plain_version_picks, EACH_PRECISION},
        {so_it_does_for_every_metric_on_vectors, EACH_DEVICE},
        {rows_far_beyond_the_working_precision_are_still_judged, EACH_OWN_KERNEL},
        {two_sieves_keep_their_promise_in_any_order, ONCE},
        {batches_devices_and_early_answers_change_nothing, EACH_DEVICE},
        {a_short_stream_gets_the_answer_of_select_and_exact_figures, EACH_DEVICE},
        {a_stream_that_drifts_is_judged_on_all_of_it, ONCE},
        {refining_fills_a_sieve_and_never_raises_its_loss, ONCE},
        {equal_rows_give_one_exemplar_or_none, EACH_DEVICE},
        {a_refused_or_cancelled_batch_leaves_the_stream_usable, EACH_DEVICE},
        {options_that_cannot_work_are_refused_with_the_reason, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
