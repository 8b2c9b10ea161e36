/* Threads, forked children, and cancelling. */
#include "support/reference.h"

#include <pthread.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4, SETS = 70, HANG_SECONDS = 120 };

typedef struct {
    exemplar_matrix ground;
    exemplar_sets sets;
    exemplar_options options;
    double expected[SETS];
    exemplar_problem *shared; /* if it is set, work goes through a summary of it */
    bool right;
} errand;

static errand make_errand(unsigned seed, size_t rows)
{
    seed_random(seed);
    errand made = {random_matrix(rows, 20), random_sets(SETS, 1, 1, rows), variant_options()};
    made.options.threads = 2;
    const objective goal = objective_of(&made.ground, &made.options);
    for (size_t j = 0; j < SETS; j++)
        made.expected[j] = reference_score(&goal, &made.sets, j).value;
    return made;
}

static bool is_right(const errand *work, const double *values)
{
    bool right = true;
    for (size_t j = 0; j < SETS; j++)
        right = right && fabs(values[j] - work->expected[j]) <= 1e-4;
    return right;
}

/* Makes no assertion, since Check's belong to the main thread. */
static void *run_errand(void *argument)
{
    errand *work = argument;
    exemplar_problem *own = NULL;
    exemplar_summary *summary = NULL;
    work->right = (work->shared ||
                   exemplar_problem_new(&own, &work->ground, &work->options) == EXEMPLAR_OK) &&
                  exemplar_summary_new(&summary, own ? own : work->shared) == EXEMPLAR_OK;
    for (int repeat = 0; repeat < 5 && work->right; repeat++) {
        double values[SETS];
        work->right = exemplar_summary_gains(summary, &work->sets, values) == EXEMPLAR_OK &&
                      is_right(work, values);
    }
    exemplar_summary_free(summary);
    exemplar_problem_free(own);
    return NULL;
}

static void run_at_once(errand errands[THREADS])
{
    pthread_t threads[THREADS];
    for (size_t t = 0; t < THREADS; t++)
        ck_assert_int_eq(pthread_create(&threads[t], NULL, run_errand, &errands[t]), 0);
    for (size_t t = 0; t < THREADS; t++)
        pthread_join(threads[t], NULL);
    for (size_t t = 0; t < THREADS; t++)
        ck_assert(errands[t].right);
}

START_TEST(threads_work_on_problems_of_their_own)
{
    errand errands[THREADS];
    for (unsigned t = 0; t < THREADS; t++)
        errands[t] = make_errand(t, 500);
    run_at_once(errands);
}
END_TEST

START_TEST(threads_work_on_summaries_of_one_problem)
{
    errand errands[THREADS];
    for (unsigned t = 0; t < THREADS; t++) {
        errands[t] = make_errand(9, 500);
        errands[t].shared =
            t ? errands[0].shared : new_problem(&errands[0].ground, &errands[0].options);
    }
    run_at_once(errands);
}
END_TEST

static void *fail_differently(void *unused)
{
    exemplar_device_list_new(NULL);
    return unused;
}

START_TEST(each_thread_has_its_own_error_message)
{
    const exemplar_status status = exemplar_summary_add(NULL, NULL);
    pthread_t other;
    ck_assert_int_eq(pthread_create(&other, NULL, fail_differently, NULL), 0);
    pthread_join(other, NULL);
    assert_refused(status, EXEMPLAR_ERROR_ARGUMENT, "the summary is NULL");
}
END_TEST

/* Gives 0, or the number of the first thing that is wrong. */
static int check_in_child(errand *work, exemplar_problem *inherited)
{
    double values[SETS];
    const exemplar_status status = exemplar_evaluate(inherited, &work->sets, values, NULL);
    if (variant_is_opencl() ? status != EXEMPLAR_ERROR_DEVICE || !strstr(exemplar_error(), "forked")
                            : status != EXEMPLAR_OK || !is_right(work, values))
        return 1;
    exemplar_problem_free(inherited);
    run_errand(work);
    if (work->right == variant_is_opencl())
        return 2;
    work->options.device = "auto";
    run_errand(work);
    exemplar_device_list *list;
    return work->right && exemplar_device_list_new(&list) == EXEMPLAR_OK ? 0 : 3;
}

START_TEST(a_forked_child_works_or_is_told_why_not)
{
    errand work = make_errand(1, 5000);
    exemplar_problem *problem = new_problem(&work.ground, &work.options);
    double values[SETS];
    ASSERT_OK(exemplar_evaluate(problem, &work.sets, values, NULL));
    const pid_t child = fork();
    if (child == 0) {
        alarm(HANG_SECONDS);
        _exit(check_in_child(&work, problem));
    }
    int outcome = -1;
    ck_assert_int_eq(waitpid(child, &outcome, 0), child);
    ck_assert_int_eq(outcome, 0);
    ASSERT_OK(exemplar_evaluate(problem, &work.sets, values, NULL));
    ck_assert(is_right(&work, values));
}
END_TEST

typedef struct {
    size_t calls, cancel_at; /* 0: never */
    double last;
    bool fell;
    exemplar_problem *reenter;
    exemplar_status reentered;
} watcher;

static int watch(void *context, double done)
{
    watcher *seen = context;
    seen->fell = seen->fell || !(done >= seen->last && done <= 1);
    seen->last = done;
    if (seen->reenter)
        seen->reentered = exemplar_evaluate(seen->reenter, &(exemplar_sets){0}, NULL, NULL);
    return ++seen->calls == seen->cancel_at;
}

static exemplar_problem *watched_problem(errand *work, watcher *seen)
{
    work->options.progress = watch;
    work->options.progress_context = seen;
    return new_problem(&work->ground, &work->options);
}

START_TEST(an_evaluation_can_be_cancelled_at_any_report)
{
    errand work = make_errand(2, 200);
    watcher seen = {0};
    work.options.memory_limit = 12000;
    exemplar_problem *problem = watched_problem(&work, &seen);
    double values[SETS];
    ASSERT_OK(exemplar_evaluate(problem, &work.sets, values, NULL));
    ck_assert(!seen.fell && seen.last == 1 && seen.calls > 3);
    for (size_t at = 1, calls = seen.calls; at < calls; at += 1 + calls / 8) {
        seen = (watcher){.cancel_at = at};
        assert_refused(exemplar_evaluate(problem, &work.sets, values, NULL),
                       EXEMPLAR_ERROR_CANCELLED, "cancelled");
        ck_assert_uint_eq(seen.calls, at);
        ASSERT_OK(exemplar_evaluate(problem, &work.sets, values, NULL));
        ck_assert(is_right(&work, values));
    }
}
END_TEST

START_TEST(an_interval_holds_back_every_report_but_the_last)
{
    errand work = make_errand(3, 300);
    watcher seen = {0};
    work.options.progress_interval = 1e6;
    select_with(watched_problem(&work, &seen), (exemplar_select_options){.k = 20});
    ck_assert(seen.calls == 1 && seen.last == 1);
    work.options.progress_interval = NAN;
    exemplar_problem *refused;
    assert_refused(exemplar_problem_new(&refused, &work.ground, &work.options),
                   EXEMPLAR_ERROR_ARGUMENT, "progress_interval");
}
END_TEST

START_TEST(a_cancelled_selection_gives_the_exemplars_so_far)
{
    errand work = make_errand(3, 300);
    watcher seen = {0};
    exemplar_problem *problem = watched_problem(&work, &seen);
    const exemplar_select_options twenty = {sizeof twenty, 20};
    exemplar_result *whole, *part;
    ASSERT_OK(exemplar_select(problem, &twenty, &whole));
    ck_assert(!seen.fell && seen.last == 1);
    seen = (watcher){.cancel_at = seen.calls / 2};
    assert_refused(exemplar_select(problem, &twenty, &part), EXEMPLAR_ERROR_CANCELLED, "cancelled");
    ck_assert(part->count > 0 && part->count < 20);
    ck_assert_mem_eq(part->rows, whole->rows, part->count * sizeof(size_t));
    const objective goal = objective_of(&work.ground, &work.options);
    assert_near(part->loss, reference_score_of_rows(&goal, part->rows, part->count).loss, 1e-12,
                "loss", 0);
    exemplar_result_free(whole);
    exemplar_result_free(part);
}
END_TEST

START_TEST(a_cancelled_addition_adds_nothing)
{
    errand work = make_errand(4, 200);
    watcher seen = {.cancel_at = 2};
    const exemplar_sets many = random_sets(1, 9000, 9000, 200);
    exemplar_summary *summary;
    ASSERT_OK(exemplar_summary_new(&summary, watched_problem(&work, &seen)));
    assert_refused(exemplar_summary_add(summary, &many), EXEMPLAR_ERROR_CANCELLED, "cancelled");
    double gains[SETS];
    ASSERT_OK(exemplar_summary_gains(summary, &work.sets, gains));
    ck_assert(is_right(&work, gains));
    exemplar_summary_free(summary);
}
END_TEST

START_TEST(a_callback_that_uses_its_own_problem_is_refused)
{
    errand work = make_errand(5, 50);
    watcher seen = {0};
    seen.reenter = watched_problem(&work, &seen);
    ASSERT_OK(exemplar_evaluate(seen.reenter, &work.sets, NULL, NULL));
    assert_refused(seen.reentered, EXEMPLAR_ERROR_ARGUMENT, "progress callback");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {threads_work_on_problems_of_their_own, EACH_KERNEL},
        {threads_work_on_summaries_of_one_problem, EACH_DEVICE},
        {each_thread_has_its_own_error_message, ONCE},
        {a_forked_child_works_or_is_told_why_not, EACH_DEVICE},
        {an_evaluation_can_be_cancelled_at_any_report, EACH_KERNEL},
        {a_cancelled_selection_gives_the_exemplars_so_far, EACH_DEVICE},
        {an_interval_holds_back_every_report_but_the_last, ONCE},
        {a_cancelled_addition_adds_nothing, ONCE},
        {a_callback_that_uses_its_own_problem_is_refused, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
