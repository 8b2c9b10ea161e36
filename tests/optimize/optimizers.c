/* Stochastic greedy, samples, swaps and the bound, on inputs too large for brute force. */
#include "support/reference.h"

#include <string.h>

static void assert_same(const exemplar_result *found, const exemplar_result *expected)
{
    ck_assert_uint_eq(found->count, expected->count);
    ck_assert_mem_eq(found->rows, expected->rows, found->count * sizeof(size_t));
    assert_near(found->loss, expected->loss, 1e-13 * expected->loss, "loss", 0);
}

START_TEST(a_seed_fixes_the_answer_on_every_device_and_budget)
{
    seed_random(1);
    const exemplar_matrix ground = clustered_matrix(330, 7, 20, 0, 1, 0.6);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN), plain = options;
    plain.device = "cpu";
    plain.precision = EXEMPLAR_FP64;
    plain.threads = 1;
    exemplar_select_options selection = {.k = 9, EXEMPLAR_OPTIMIZER_STOCHASTIC, .refine = 1};
    for (selection.sample = 0; selection.sample <= 150; selection.sample += 150) {
        const exemplar_result *expected = select_with(new_problem(&ground, &plain), selection);
        ck_assert_uint_gt(expected->swaps, 0);
        for (options.memory_limit = 0; options.memory_limit <= 80000;
             options.memory_limit += 80000) {
            exemplar_problem *problem = new_problem(&ground, &options);
            const exemplar_result *found = select_with(problem, selection);
            assert_same(found, expected);
            ck_assert_double_eq(found->loss_bound, expected->loss_bound);
            /* The problem has its budget back. */
            double loss;
            ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){1, (size_t[]){0, 9}, found->rows},
                                        NULL, &loss));
            assert_near(loss, found->loss, variant_promise() * loss, "loss", 0);
        }
    }
}
END_TEST

START_TEST(swaps_end_at_a_local_optimum_for_each_metric)
{
    seed_random(2);
    const exemplar_matrix ground = clustered_matrix(140, 5, 9, 0, 1, 0.5);
    const exemplar_matrix matrix = random_matrix(30, 140);
    for (exemplar_metric metric = 0; metric <= EXEMPLAR_METRIC_CUSTOM; metric++) {
        const exemplar_matrix *own = metric == EXEMPLAR_METRIC_PRECOMPUTED ? &matrix : &ground;
        const exemplar_options options = without_e0(metric);
        const objective goal = objective_of(own, &options);
        const exemplar_result *result = select_with(
            new_problem(own, &options),
            (exemplar_select_options){.k = 3, EXEMPLAR_OPTIMIZER_STOCHASTIC, 1, .epsilon = 0.9});
        ck_assert_uint_gt(result->swaps, 0);
        for (size_t swap = 0; swap < (size_t)3 * 140; swap++) {
            size_t rows[3];
            memcpy(rows, result->rows, sizeof rows);
            rows[swap % 3] = swap / 3;
            ck_assert_double_ge(reference_score_of_rows(&goal, rows, 3).loss,
                                result->loss * (1 - 1e-11));
        }
    }
}
END_TEST

START_TEST(stochastic_greedy_follows_its_seed_and_its_epsilon)
{
    seed_random(3);
    const exemplar_matrix ground = clustered_matrix(400, 5, 12, 0, 1, 0.3);
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    exemplar_problem *problem = new_problem(&ground, &options);
    exemplar_select_options selection = {.k = 12};
    const exemplar_result *greedy = select_with(problem, selection);
    selection.optimizer = EXEMPLAR_OPTIMIZER_STOCHASTIC;
    const exemplar_result *first = select_with(problem, selection);
    selection.seed = 1;
    const exemplar_result *second = select_with(problem, selection);
    ck_assert_mem_ne(first->rows, second->rows, 12 * sizeof(size_t));
    ck_assert_double_le(fmax(first->loss, second->loss), 1.3 * greedy->loss);
    selection.epsilon = exp(-12.001); /* every row is tried at every step */
    assert_same(select_with(problem, selection), greedy);
}
END_TEST

START_TEST(an_integer_weight_equals_repeating_the_row)
{
    seed_random(4);
    const exemplar_matrix ground = random_matrix(50, 3);
    exemplar_matrix repeated = random_matrix(200, 3);
    double weights[50];
    repeated.rows = ground.rows;
    memcpy(numbers_of(&repeated), ground.data, sizeof(double[50][3]));
    for (size_t i = 0; i < ground.rows; i++) {
        int copies = 1;
        for (; copies < 4 && random_below(2); copies++)
            memcpy(numbers_of(&repeated) + 3 * repeated.rows++, numbers_of(&ground) + 3 * i,
                   sizeof(double[3]));
        weights[i] = copies;
    }
    exemplar_options options = options_for(EXEMPLAR_METRIC_EUCLIDEAN);
    options.e0 = EXEMPLAR_E0_MEAN;
    const exemplar_select_options selection = {.k = 6, .refine = 1};
    const exemplar_result *expected = select_with(new_problem(&repeated, &options), selection);
    options.weights = weights;
    const exemplar_result *found = select_with(new_problem(&ground, &options), selection);
    assert_same(found, expected);
    ck_assert_mem_eq(found->sizes, expected->sizes, sizeof(double[6]));
    assert_near(found->loss_bound, expected->loss_bound, 1e-12, "bound", 0);
}
END_TEST

START_TEST(a_sample_does_not_miss_the_few_rows_that_carry_the_weight)
{
    seed_random(5);
    const exemplar_matrix ground = random_matrix(2000, 2);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    double *weights = scratch(ground.rows, sizeof *weights);
    for (size_t i = 0; i < ground.rows; i++)
        weights[i] = i % 700 == 0 ? 1e7 : 1;
    options.weights = weights;
    const exemplar_result *result =
        select_with(new_problem(&ground, &options),
                    (exemplar_select_options){.k = 3, .refine = 1, .sample = 40});
    for (size_t j = 0; j < 3; j++)
        ck_assert_uint_eq(result->rows[j] % 700, 0);
}
END_TEST

START_TEST(certifying_nearly_closes_the_gap)
{
    seed_random(6);
    const exemplar_matrix ground = clustered_matrix(250, 6, 15, 0, 1, 0.5);
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    const exemplar_result *result =
        select_with(new_problem(&ground, &options),
                    (exemplar_select_options){.k = 10, .refine = 1, .certify = 1});
    ck_assert_double_ge(result->loss_bound, 0.98 * result->loss);
    ck_assert_double_le(result->loss_bound, result->loss);
}
END_TEST

typedef struct {
    long left;
    double last;
} countdown;

static int cancel_at_zero(void *context, double done)
{
    countdown *count = context;
    ck_assert(done >= count->last && done <= 1);
    count->last = done;
    return --count->left <= 0;
}

START_TEST(a_selection_may_be_cancelled_at_any_stage_and_keeps_what_it_has)
{
    seed_random(7);
    const exemplar_matrix ground = random_matrix(60, 5);
    countdown count;
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    options.progress = cancel_at_zero;
    options.progress_context = &count;
    const objective goal = objective_of(&ground, &options);
    exemplar_problem *problem = new_problem(&ground, &options);
    exemplar_select_options selection = {sizeof selection, 4, .refine = 1, .certify = 1,
                                         .passes = 3};
    for (selection.sample = 0; selection.sample <= 30; selection.sample += 30) {
        double loss = INFINITY;
        exemplar_status status = EXEMPLAR_ERROR_CANCELLED;
        for (long calls = 1; status == EXEMPLAR_ERROR_CANCELLED; calls++) {
            count = (countdown){calls, 0};
            exemplar_result *result;
            status = exemplar_select(problem, &selection, &result);
            ck_assert(result || isinf(loss));
            if (!keep_result(result))
                continue;
            ck_assert_double_le(result->loss, loss);
            loss = result->loss;
            assert_near(loss, reference_score_of_rows(&goal, result->rows, result->count).loss,
                        1e-12, "the loss after calls", (size_t)calls);
        }
        ck_assert_int_eq(status, EXEMPLAR_OK);
    }
}
END_TEST

static int find_largest_step(void *context, double done)
{
    double *last_and_step = context;
    last_and_step[1] = fmax(last_and_step[1], done - last_and_step[0]);
    last_and_step[0] = done;
    return 0;
}

START_TEST(progress_moves_even_if_each_batch_is_one_launch)
{
    seed_random(8);
    const exemplar_matrix ground = random_matrix(600, 3);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    options.progress = find_largest_step;
    for (int stage = 0; stage < 3; stage++) {
        double last_and_step[2] = {0, 0};
        options.progress_context = last_and_step;
        select_with(new_problem(&ground, &options),
                    (exemplar_select_options){
                        .k = 20, .refine = stage > 0, .certify = stage > 1, .passes = 9});
        ck_assert(last_and_step[0] == 1 && last_and_step[1] < 0.3);
    }
}
END_TEST

START_TEST(lists_of_rows_and_epsilon_are_checked)
{
    const exemplar_matrix ground = random_matrix(6, 2);
    const exemplar_options options = variant_options();
    exemplar_problem *problem = new_problem(&ground, &options);
    const size_t size = sizeof(exemplar_select_options), rows[] = {1, 4, 1, 6};
    const struct {
        exemplar_select_options options;
        const char *words;
    } cases[] = {
        {{size, 3, .epsilon = 1}, "epsilon is 1"},
        {{size, 3, .epsilon = NAN}, "epsilon is nan"},
        {{size, 1, .initial = rows, .initial_count = 2}, "they count towards k"},
        {{size, 3, .initial = rows, .initial_count = 3}, "initial row 1 is listed twice"},
        {{size, 3, .initial = rows + 3, .initial_count = 1}, "initial row 6 is out of range"},
        {{size, 3, .initial_count = 1}, "the list is NULL"},
        {{size, 3, .candidates = rows, .candidate_count = 4}, "candidate row 6 is out of range"},
        {{size, 3, .candidates = rows, .candidate_count = 3}, "only 2 are candidates"},
    };
    exemplar_result *result;
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_refused(exemplar_select(problem, &cases[i].options, &result),
                       EXEMPLAR_ERROR_ARGUMENT, cases[i].words);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {a_seed_fixes_the_answer_on_every_device_and_budget, EACH_OWN_KERNEL},
        {swaps_end_at_a_local_optimum_for_each_metric, EACH_OWN_KERNEL},
        {stochastic_greedy_follows_its_seed_and_its_epsilon, EACH_DEVICE},
        {an_integer_weight_equals_repeating_the_row, EACH_DEVICE},
        {a_sample_does_not_miss_the_few_rows_that_carry_the_weight, ONCE},
        {certifying_nearly_closes_the_gap, EACH_OWN_KERNEL},
        {a_selection_may_be_cancelled_at_any_stage_and_keeps_what_it_has, EACH_DEVICE},
        {progress_moves_even_if_each_batch_is_one_launch, EACH_DEVICE},
        {lists_of_rows_and_epsilon_are_checked, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
