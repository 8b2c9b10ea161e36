/* The work folder. Whatever it holds, the answer must be that of a run without one. */
#include "support/folders.h"
#include "support/graphs.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROWS = 4200, NAMES_BYTES = 400 };

typedef struct {
    exemplar_matrix ground;
    exemplar_options options;
    exemplar_select_options selection;
    exemplar_problem *problem;
    const char *stage;
    char names[NAMES_BYTES]; /* of the stages that have reported, in turn */
    size_t stages, fatal_stage;
    exemplar_problem *rival; /* it tries the same folder during the run */
    exemplar_status rival_status;
} trial;

static int follow(void *context, double done)
{
    (void)done;
    trial *own = context;
    const char *stage = exemplar_problem_info(own->problem)->stage;
    if (!stage || (own->stage && strcmp(stage, own->stage) == 0))
        return 0;
    own->stage = stage;
    snprintf(own->names + strlen(own->names), NAMES_BYTES - strlen(own->names), "%s ", stage);
    if (++own->stages == own->fatal_stage)
        raise(SIGKILL);
    exemplar_result *result;
    if (own->rival && own->stages == 1)
        own->rival_status = exemplar_select(own->rival, &own->selection, &result);
    return 0;
}

/* It has one thread, since OpenMP's would not survive a fork. */
static trial *new_trial(size_t k)
{
    seed_random(1);
    trial *own = scratch(1, sizeof *own);
    *own = (trial){clustered_matrix(ROWS, 16, 30, 0, 1, 0.6),
                   without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN),
                   {sizeof own->selection, k, EXEMPLAR_OPTIMIZER_GRAPH, 1, .work = new_folder()}};
    own->options.threads = 1;
    return own;
}

static const exemplar_result *run(trial *own)
{
    exemplar_options options = own->options;
    options.progress = follow;
    options.progress_context = own;
    own->problem = new_problem(&own->ground, &options);
    own->stages = 0;
    own->stage = NULL;
    *own->names = '\0';
    return select_with(own->problem, own->selection);
}

static const exemplar_result *without_a_folder(const trial *own)
{
    exemplar_select_options selection = own->selection;
    selection.work = NULL;
    return select_with(new_problem(&own->ground, &own->options), selection);
}

/* Returns whether anything was taken up. */
static bool runs_as_without(trial *own)
{
    const exemplar_result *found = run(own);
    assert_same_answer(found, without_a_folder(own), own->ground.rows);
    return found->reused;
}

START_TEST(a_second_run_skips_the_stages_and_another_k_the_lists)
{
    trial *own = new_trial(ROWS / 10);
    ck_assert(!runs_as_without(own));
    ck_assert_msg(strstr(own->names, "cells lists picks swaps labels"), "%s", own->names);
    ck_assert_ptr_null(exemplar_problem_info(own->problem)->stage);
    ck_assert(runs_as_without(own));
    ck_assert_msg(!strstr(own->names, "picks") && !strstr(own->names, "swaps"), "%s", own->names);
    own->selection.k *= 2;
    ck_assert(runs_as_without(own));
    ck_assert_ptr_nonnull(strstr(own->names, "picks"));
    ck_assert_ptr_null(file_in(own->selection.work, "-lists-", 1));
    ck_assert_str_eq(take_notes(), "");
    remove_folder(own->selection.work);
}
END_TEST

START_TEST(a_run_that_is_killed_in_any_stage_goes_on_from_there)
{
    trial *own = new_trial(130);
    own->selection.neighbours = 16;
    const exemplar_result *expected = run(own);
    ck_assert_ptr_nonnull(strstr(own->names, "shortlist"));
    const size_t stages = own->stages;
    for (size_t fatal = 1; fatal <= stages; fatal++) {
        remove_folder(own->selection.work);
        fflush(NULL);
        const pid_t child = fork();
        if (child == 0) {
            own->fatal_stage = fatal;
            run(own);
            _exit(1);
        }
        int status = 0;
        ck_assert(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
        const exemplar_result *found = run(own);
        assert_same_answer(found, expected, ROWS);
        ck_assert_int_eq(found->reused, fatal > 1);
    }
    ck_assert_ptr_null(strstr(own->names, "swaps"));
    ck_assert_str_eq(take_notes(), "");
    remove_folder(own->selection.work);
}
END_TEST

START_TEST(no_other_setting_gets_what_was_found_for_these)
{
    trial *own = new_trial(ROWS / 10);
    run(own);
    const exemplar_select_options first = own->selection;
    exemplar_select_options others[] = {first, first, first, first, first, first};
    others[0].seed = 1;
    others[1].neighbours = 12;
    others[2].rounds = 1;
    others[3].initial = (size_t[]){17};
    others[3].initial_count = 1;
    others[4].costs = random_weights(ROWS);
    others[4].budget = 100;
    others[5].objective = EXEMPLAR_OBJECTIVE_MAX;
    for (size_t j = 0; j < LENGTH(others); j++) {
        own->selection = others[j];
        runs_as_without(own);
    }
    remove_folder(first.work);
}
END_TEST

static void write_text(const char *path, const char *mode, long place, const char *text)
{
    FILE *file = fopen(path, mode);
    ck_assert(file && fseek(file, place, SEEK_SET) == 0 && fputs(text, file) >= 0);
    fclose(file);
}

START_TEST(another_input_starts_anew_and_leaves_the_files_of_others)
{
    trial *own = new_trial(ROWS / 10);
    char letter[64];
    snprintf(letter, sizeof letter, "%s/exemplar-letter.txt", own->selection.work);
    write_text(letter, "w", 0, "keep me");
    run(own);
    for (int change = 0; change < 4; change++) {
        numbers_of(&own->ground)[ROWS * 16 - 1] += change == 0 ? 1e-3 : 0;
        own->options.weights = change == 1 ? random_weights(ROWS) : own->options.weights;
        own->options.metric = change == 2 ? EXEMPLAR_METRIC_EUCLIDEAN : own->options.metric;
        own->options.e0 = change == 3 ? EXEMPLAR_E0_MEAN : own->options.e0;
        ck_assert(!runs_as_without(own));
        assert_noted("was made for another input");
        ck_assert_ptr_null(file_in(own->selection.work, "-lists-", 1));
    }
    ck_assert_ptr_nonnull(file_in(own->selection.work, "letter", 0));
    remove_folder(own->selection.work);
}
END_TEST

/* The last damage is the whole file of another seed, under this one's name. */
START_TEST(a_damaged_or_foreign_file_is_built_anew)
{
    trial *own = new_trial(ROWS / 10), *other = new_trial(ROWS / 10);
    other->selection.seed = 1;
    run(other);
    const exemplar_result *expected = run(own);
    const char *const stages[] = {"-lists-", "-picks-", "-swaps-"};
    for (size_t j = 0; j < 4 * LENGTH(stages); j++) {
        const char *path = file_in(own->selection.work, stages[j / 4], 0);
        struct stat about;
        ck_assert(path && stat(path, &about) == 0);
        if (j % 4 < 2)
            write_text(path, "r+", j % 4 ? about.st_size : about.st_size / 2, "spoilt");
        else if (j % 4 == 2)
            ck_assert_int_eq(truncate(path, about.st_size - 1), 0);
        else
            ck_assert_int_eq(rename(file_in(other->selection.work, stages[j / 4], 0), path), 0);
        assert_same_answer(run(own), expected, ROWS);
        assert_noted("is damaged");
    }
    run(own);
    ck_assert_str_eq(take_notes(), "");
    remove_folder(own->selection.work);
    remove_folder(other->selection.work);
}
END_TEST

START_TEST(a_second_run_at_once_a_full_disk_and_a_bad_folder_are_refused)
{
    trial *own = new_trial(ROWS / 10);
    exemplar_problem *problem = new_problem(&own->ground, &own->options);
    exemplar_result *result;
    limit_files(100000);
    const exemplar_status status = exemplar_select(problem, &own->selection, &result);
    limit_files(0);
    assert_refused(status, EXEMPLAR_ERROR_MEMORY, "free some space");
    ck_assert_ptr_null(file_in(own->selection.work, "unfinished", 0));

    own->rival = problem;
    const exemplar_result *found = run(own);
    assert_refused(own->rival_status, EXEMPLAR_ERROR_ARGUMENT, "another run is using");
    assert_same_answer(found, without_a_folder(own), ROWS);

    exemplar_select_options bad = own->selection;
    bad.work = file_in(own->selection.work, ".lock", 0);
    assert_refused(exemplar_select(problem, &bad, &result), EXEMPLAR_ERROR_ARGUMENT, "be opened");
    bad.optimizer = EXEMPLAR_OPTIMIZER_LAZY;
    assert_refused(exemplar_select(problem, &bad, &result), EXEMPLAR_ERROR_ARGUMENT, "graph");
    remove_folder(own->selection.work);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {a_second_run_skips_the_stages_and_another_k_the_lists, EACH_DEVICE},
        {a_run_that_is_killed_in_any_stage_goes_on_from_there, ONCE},
        {no_other_setting_gets_what_was_found_for_these, ONCE},
        {another_input_starts_anew_and_leaves_the_files_of_others, ONCE},
        {a_damaged_or_foreign_file_is_built_anew, ONCE},
        {a_second_run_at_once_a_full_disk_and_a_bad_folder_are_refused, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
