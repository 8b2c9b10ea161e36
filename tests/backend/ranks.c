/* A problem that ranks hold in slices gives the answers of a single process, and a failure on one
 * rank reaches all. tests/mpi/mpi.sh has the same under MPI itself. */
#include "backend/ranks/backend.h"
#include "graph/graph.h"
#include "objective/problem/problem.h"
#include "support/folders.h"
#include "support/reference.h"
#include "support/room.h"
#include "support/threads.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SETS = 12, MOST_ROWS = 4200 };

/* The linker sends the library's allocations here. */
// NOLINTBEGIN(*-reserved-identifier)
int __real_posix_memalign(void **memory, size_t alignment, size_t bytes);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes);

static _Thread_local long allocations_left;

int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    return --allocations_left == 0 ? ENOMEM : __real_posix_memalign(memory, alignment, bytes);
}
// NOLINTEND(*-reserved-identifier)

typedef struct {
    exemplar_status status, retried;
    char message[EXM_MESSAGE_BYTES];
    exemplar_result *result;
    double values[SETS], losses[SETS], gains[SETS], assigned;
} outcome;

typedef struct {
    exemplar_matrix ground;
    exemplar_options options;
    exemplar_select_options selection;
    exemplar_sets sets;
    size_t ranks, starts[MOST_RANKS + 1];
    bool scans;  /* the ranks are told that their devices are GPUs */
    size_t room; /* for a shortcut; 0: the default */

    /* What befalls rank 1 alone: */
    long failing_allocation, cancelling_report;
    const char *other_device;
    size_t more_k, fewer_columns;

    outcome outcomes[MOST_RANKS];
    size_t labels[MOST_ROWS];
} story;

static int count_down(void *left, double done)
{
    return --*(long *)left == 0 && done < 1;
}

static exemplar_status use(story *tale, exemplar_problem *problem, size_t rank)
{
    outcome *own = &tale->outcomes[rank];
    exemplar_select_options selection = tale->selection;
    selection.size = sizeof selection;
    selection.k += rank == 1 ? tale->more_k : 0;
    EXM_TRY(exemplar_select(problem, &selection, &own->result));
    const exemplar_sets picks = {own->result->count, .rows = own->result->rows};
    EXM_TRY(exemplar_assign(problem, &picks, tale->labels + tale->starts[rank], NULL,
                            rank == 0 ? &own->assigned : NULL));
    return exemplar_evaluate(problem, &tale->sets, rank == 0 ? own->values : NULL, own->losses);
}

static void grow_summary(story *tale, exemplar_problem *problem, outcome *own)
{
    exemplar_summary *summary;
    exemplar_summary_new(&summary, problem);
    own->retried = exemplar_summary_add(summary, &(exemplar_sets){1});
    if (own->retried == EXEMPLAR_OK)
        own->retried = exemplar_summary_gains(summary, &tale->sets, own->gains);
    exemplar_summary_free(summary);
}

static void play(void *context, const exm_link *link)
{
    story *tale = context;
    const size_t first = tale->starts[link->rank];
    const bool odd = link->rank == 1;
    outcome *own = &tale->outcomes[link->rank];
    exemplar_matrix rows = tale->ground;
    rows.data = numbers_of(&rows) + first * rows.columns;
    rows.rows = tale->starts[link->rank + 1] - first;
    rows.columns -= odd ? tale->fewer_columns : 0;
    exemplar_options options = tale->options;
    long reports_left = odd ? tale->cancelling_report : 0;
    options.weights = options.weights && rows.rows ? options.weights + first : NULL;
    options.device = odd && tale->other_device ? tale->other_device : options.device;
    options.progress = count_down;
    options.progress_context = &reports_left;
    allocations_left = odd ? tale->failing_allocation : 0;

    exemplar_problem *problem;
    own->status = exemplar_private_share(&problem, &rows, &options, link);
    if (problem && tale->scans) {
        problem->backend->on_host = problem->setup.common.on_host = false;
        exm_ranks_settle_room(&problem->setup, problem->backend);
    }
    if (problem && tale->room)
        leave_room(problem, tale->room);
    if (problem)
        own->status = use(tale, problem, link->rank);
    snprintf(own->message, sizeof own->message, "%s", own->status ? exemplar_error() : "");
    /* A fault that was never reached is cleared. After any other, the problem must still work. */
    if (allocations_left > 0 || reports_left > 0)
        tale->failing_allocation = tale->cancelling_report = 0;
    allocations_left = reports_left = 0;
    if (problem)
        grow_summary(tale, problem, own);
    exemplar_problem_free(problem);
}

/* The slices are uneven, and some may be empty. */
static story *new_story(exemplar_matrix ground, exemplar_options options, size_t ranks)
{
    story *tale = scratch(1, sizeof *tale);
    *tale = (story){ground, options, {.k = 4, .refine = 1}, .ranks = ranks};
    tale->sets = random_sets(
        SETS, 0, 4, options.metric == EXEMPLAR_METRIC_PRECOMPUTED ? ground.columns : ground.rows);
    for (size_t rank = 1; rank <= ranks; rank++) {
        const size_t left = ground.rows - tale->starts[rank - 1];
        const size_t taken = random_below(4) ? random_below(left + 1) : 0;
        tale->starts[rank] = tale->starts[rank - 1] + (rank == ranks ? left : taken);
    }
    return tale;
}

static story *in_halves(exemplar_matrix ground, exemplar_options options)
{
    story *tale = new_story(ground, options, 2);
    tale->starts[1] = ground.rows / 2;
    return tale;
}

/* Returns the status, on which all ranks must agree. */
static exemplar_status tell(story *tale)
{
    memset(tale->outcomes, 0, sizeof tale->outcomes);
    run_ranks(tale->ranks, play, tale);
    for (size_t rank = 0; rank < tale->ranks; rank++) {
        const outcome *own = &tale->outcomes[rank];
        ck_assert_int_eq(own->status, tale->outcomes->status);
        ck_assert_str_eq(own->message, tale->outcomes->message);
        ck_assert_int_eq(own->retried, EXEMPLAR_OK);
        ck_assert(!own->result == !tale->outcomes->result);
        keep_result(own->result);
    }
    return tale->outcomes->status;
}

static void assert_same_selection(const story *tale, size_t rank, const exemplar_result *alone)
{
    const exemplar_result *own = tale->outcomes[rank].result;
    const size_t first = tale->starts[rank], rows = tale->starts[rank + 1] - first;
    ck_assert_uint_eq(own->count, alone->count);
    ck_assert_mem_eq(own->rows, alone->rows, own->count * sizeof(size_t));
    ck_assert_mem_eq(own->gains, alone->gains, own->count * sizeof(double));
    ck_assert_mem_eq(own->sizes, alone->sizes, own->count * sizeof(double));
    ck_assert(memcmp(own->labels, alone->labels + first, rows * sizeof(size_t)) == 0);
    ck_assert(own->loss == alone->loss && own->value == alone->value && own->swaps == alone->swaps);
    assert_near(own->loss_bound, alone->loss_bound,
                (tale->selection.certify ? 0.05 : 1e-14) * own->loss, "bound", rank);
}

static void assert_as_alone(story *tale)
{
    ck_assert_msg(tell(tale) == EXEMPLAR_OK, "%s", tale->outcomes->message);
    exemplar_problem *problem = new_problem(&tale->ground, &tale->options);
    const exemplar_result *alone = select_with(problem, tale->selection);
    for (size_t rank = 0; rank < tale->ranks; rank++) {
        assert_same_selection(tale, rank, alone);
        ck_assert_mem_eq(tale->outcomes[rank].losses, tale->outcomes->losses, sizeof(double[SETS]));
    }
    const outcome *found = tale->outcomes;
    if (alone->labels_exact)
        ck_assert_mem_eq(tale->labels, alone->labels, tale->ground.rows * sizeof(size_t));
    assert_near(found->assigned, alone->loss, alone->labels_exact ? 0 : 0.005 * alone->loss, "loss",
                0);
    outcome single = {0};
    grow_summary(tale, problem, &single);
    const objective goal = objective_of(&tale->ground, &tale->options);
    const double scale = reference_score_of_rows(&goal, &(size_t){0}, 1).loss,
                 share = variant_promise();
    for (size_t j = 0; j < SETS; j++) {
        const score truth = reference_score(&goal, &tale->sets, j);
        assert_near(found->values[j], truth.value, share * fabs(truth.value), "value", j);
        assert_near(found->losses[j], truth.loss, share * truth.loss, "loss", j);
        assert_near(found->gains[j], single.gains[j], 2 * share * scale, "gain", j);
    }
}

START_TEST(any_slices_give_the_answers_of_one_process)
{
    static const size_t initial[] = {3}, candidates[] = {0, 1, 2, 5, 6, 8, 9};
    const exemplar_select_options selections[] = {
        {.k = 6, .refine = 1, .certify = 1, .passes = 20},
        {.k = 5, EXEMPLAR_OPTIMIZER_STOCHASTIC, .seed = 9},
        {.k = 5, .refine = 1, .sample = 9},
        {.k = 1, .refine = 1},
        {.k = 5, .initial = initial, 1, .gap = 0.01},
        {.k = 3, .refine = 1, .time_limit = 1e6},
        {.k = 4, EXEMPLAR_OPTIMIZER_GREEDY, .initial = initial, 1, candidates, LENGTH(candidates)}};
    for (unsigned seed = 0; seed < (variant_is_opencl() ? 16 : 120); seed++) {
        seed_random(seed);
        exemplar_options options = options_for(seed % 8);
        const bool lookup = options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
        const size_t rows = 10 + random_below(60), columns = lookup ? 12 : 2 + seed % 3 * 3;
        options.weights = seed / 8 % 2 ? random_weights(rows) : NULL;
        options.e0 = lookup ? EXEMPLAR_E0_NONE : 1 + (unsigned)random_below(3);
        story *tale =
            new_story(seed % 3 ? random_matrix(rows, columns) : integer_matrix(rows, columns, 3),
                      options, 1 + random_below(MOST_RANKS));
        tale->selection = selections[seed % LENGTH(selections)];
        assert_as_alone(tale);
    }
}
END_TEST

START_TEST(encoded_rows_budgets_and_ranges_work_on_slices)
{
    for (unsigned seed = 0; seed < 30; seed++) {
        seed_random(seed);
        exemplar_options options = options_for(EXEMPLAR_METRIC_CORRELATION + seed % 5);
        options.e0 = seed % 2 ? EXEMPLAR_E0_ORIGIN : EXEMPLAR_E0_NONE;
        options.weights = random_weights(50);
        story *tale =
            new_story(matrix_for(options.metric, 50, 40), options, 1 + random_below(MOST_RANKS));
        const exemplar_select_options selections[] = {
            {.k = 4, .refine = 1},
            {.k = 2, .refine = 1, .last_k = 5},
            {.k = 5, .refine = 1, .certify = 1, 9, .costs = random_weights(50), 3}};
        tale->selection = selections[seed % LENGTH(selections)];
        assert_as_alone(tale);
    }
}
END_TEST

START_TEST(slices_may_differ_in_scale_and_in_device)
{
    seed_random(1);
    story *tale = in_halves(clustered_matrix(80, 6, 3, 1e9, 1e6, 1e-2), variant_options());
    tale->options.e0 = EXEMPLAR_E0_NONE;
    tale->other_device = "cpu";
    assert_as_alone(tale);
    for (size_t i = 0; i < tale->ground.rows * 3; i++)
        numbers_of(&tale->ground)[i] *= 1e130;
    assert_as_alone(tale);
    tale->options.metric = EXEMPLAR_METRIC_PRECOMPUTED;
    tale->sets = random_sets(SETS, 0, 4, 6);
    ck_assert_int_eq(tell(tale), variant_is_opencl() ? EXEMPLAR_ERROR_UNSUPPORTED : EXEMPLAR_OK);
}
END_TEST

/* Kept distances, lists of near rows, and the tree. */
START_TEST(each_shortcut_works_on_slices)
{
    const size_t shapes[][3] = {{1030, 32, 0}, {1030, 128, 600000}, {4100, 2, 0}};
    for (size_t s = 0; s < LENGTH(shapes); s++) {
        seed_random(2);
        story *tale = in_halves(clustered_matrix(shapes[s][0], shapes[s][1], 12, 0, 1, 0.5),
                                options_for(s == 1 ? 0 : EXEMPLAR_METRIC_EUCLIDEAN));
        tale->options.e0 = EXEMPLAR_E0_NONE;
        tale->selection.k = 29;
        tale->room = shapes[s][2];
        assert_as_alone(tale);
    }
}
END_TEST

START_TEST(scans_work_on_slices)
{
    seed_random(2);
    story *tale = in_halves(clustered_matrix(1030, 70, 12, 0, 1, 0.5), variant_options());
    tale->options.e0 = EXEMPLAR_E0_NONE;
    tale->selection.k = 20;
    tale->scans = true;
    assert_as_alone(tale);
    ck_assert_uint_gt(tale->outcomes->result->swaps, 0);
}
END_TEST

START_TEST(a_graph_on_slices_gives_the_answer_of_one_process)
{
    static const size_t initial[] = {7};
    for (unsigned seed = 0; seed < 8; seed++) {
        seed_random(seed);
        /* The last two are wide enough for codes, and the very last is too tight for them. */
        exemplar_options options = options_for(seed % 6);
        const size_t rows = seed % 6 < 3 ? 3100 : 300;
        options.weights = seed % 2 ? random_weights(rows) : NULL;
        story *tale =
            new_story(clustered_matrix(rows, seed < 6 ? 5 : 18, 12, 0, 9, seed == 6 ? 5 : 0.1),
                      options, 2 + seed % 3);
        tale->selection = (exemplar_select_options){.k = seed % 3 ? 140 : 9,
                                                    EXEMPLAR_OPTIMIZER_GRAPH,
                                                    1,
                                                    .initial = initial,
                                                    1,
                                                    .neighbours = 12};
        assert_as_alone(tale);
    }
}
END_TEST

/* Its lists have just enough entries to be spread. */
static story *with_a_large_graph(size_t columns, size_t ranks)
{
    story *tale = new_story(clustered_matrix(MOST_ROWS, columns, 12, 0, 9, 5),
                            without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN), ranks);
    tale->options.threads = 1;
    tale->selection =
        (exemplar_select_options){.k = 420, EXEMPLAR_OPTIMIZER_GRAPH, 1, .neighbours = 64};
    ck_assert_uint_ge(MOST_ROWS * tale->selection.neighbours, EXM_LARGE_GRAPH);
    return tale;
}

START_TEST(so_does_one_that_is_spread_over_them)
{
    for (unsigned seed = 0; seed < 4; seed++) {
        seed_random(seed);
        story *tale = with_a_large_graph(seed % 2 ? 3 : 16, 2 + seed % 3);
        tale->options.weights = seed == 1 ? random_weights(MOST_ROWS) : NULL;
        tale->options.memory_limit = seed == 2 ? 4 * EXM_MIB : 0;
        tale->selection.k = seed == 0 ? 50 : tale->selection.k;
        tale->selection.costs = seed == 3 ? random_weights(MOST_ROWS) : NULL;
        tale->selection.budget = seed == 3 ? 90 : 0;
        assert_as_alone(tale);
        ck_assert_uint_gt(tale->outcomes->result->swaps, 0);
    }
}
END_TEST

START_TEST(ranks_take_up_a_stage_only_if_all_have_it)
{
    seed_random(1);
    story *tale = with_a_large_graph(16, 3);
    const exemplar_result *alone =
        select_with(new_problem(&tale->ground, &tale->options), tale->selection);
    tale->selection.work = new_folder();
    for (int turn = 0; turn < 3; turn++) {
        for (const char *file; turn == 1 && (file = file_in(tale->selection.work, "-1.stage", 0));)
            ck_assert_int_eq(remove(file), 0);
        ck_assert_int_eq(tell(tale), EXEMPLAR_OK);
        for (size_t rank = 0; rank < tale->ranks; rank++) {
            assert_same_selection(tale, rank, alone);
            ck_assert_int_eq(tale->outcomes[rank].result->reused, turn == 2);
        }
    }
    remove_folder(tale->selection.work);
}
END_TEST

START_TEST(a_spread_graph_may_fail_or_be_cancelled_on_one_rank)
{
    seed_random(2);
    story *tale = with_a_large_graph(3, 2);
    tale->selection.rounds = 1;
    for (int cancels = 0; cancels < 2; cancels++) {
        long *fault = cancels ? &tale->cancelling_report : &tale->failing_allocation, failures = 0;
        for (long at = 40 - 39 * cancels;; at += 1 + at / 2) {
            *fault = at;
            const exemplar_status status = tell(tale);
            if (*fault == 0)
                break;
            ck_assert(!status ||
                      status == (cancels ? EXEMPLAR_ERROR_CANCELLED : EXEMPLAR_ERROR_MEMORY));
            failures += status != EXEMPLAR_OK;
        }
        ck_assert_int_gt(failures, 4);
    }
}
END_TEST

START_TEST(all_ranks_stop_at_a_time_limit_with_the_same_answer)
{
    seed_random(4);
    story *tale = new_story(random_matrix(90, 3), variant_options(), 3);
    tale->selection = (exemplar_select_options){.k = 9, .gap = 1e-9};
    for (int power = -20; power < -3; power++) {
        tale->selection.time_limit = exp2(power);
        ck_assert_int_eq(tell(tale), EXEMPLAR_OK);
        const exemplar_result *first = tale->outcomes[0].result, *last = tale->outcomes[2].result;
        ck_assert(power > -20 || first->stopped == EXEMPLAR_STOPPED_TIME);
        ck_assert(first->count == last->count && first->stopped == last->stopped);
        ck_assert_mem_eq(first->rows, last->rows, first->count * sizeof(size_t));
        ck_assert_double_eq(first->loss, tale->outcomes->assigned);
    }
}
END_TEST

START_TEST(members_come_in_several_batches)
{
    seed_random(3);
    story *tale = in_halves(random_matrix(14, 100000), variant_options());
    tale->selection = (exemplar_select_options){.k = 12, .certify = 1, .passes = 2};
    assert_as_alone(tale);
}
END_TEST

START_TEST(each_allocation_or_report_on_one_rank_may_end_the_call_on_all)
{
    for (unsigned seed = 0; seed < 4; seed++) {
        seed_random(seed);
        story *tale =
            new_story(random_matrix(12, 5), options_for(seed / 2 * EXEMPLAR_METRIC_COSINE), 3);
        tale->options.e0 = EXEMPLAR_E0_MEAN;
        tale->selection = (exemplar_select_options){
            .k = 2, .refine = 1, .certify = 1, .passes = 2, .sample = seed / 2 * 6};
        long *fault = seed % 2 ? &tale->cancelling_report : &tale->failing_allocation, failures = 0;
        for (long at = *fault = 1; *fault > 0; *fault = *fault ? ++at : 0) {
            const exemplar_status status = tell(tale);
            failures += status != EXEMPLAR_OK;
            ck_assert_msg(status == EXEMPLAR_OK || status == (seed % 2 ? EXEMPLAR_ERROR_CANCELLED
                                                                       : EXEMPLAR_ERROR_MEMORY),
                          "%s", tale->outcomes->message);
        }
        ck_assert_int_gt(failures, 10);
    }
}
END_TEST

static void assert_told(story *tale, exemplar_status expected, const char *words)
{
    ck_assert_int_eq(tell(tale), expected);
    ck_assert_msg(strstr(tale->outcomes->message, words), "%s", tale->outcomes->message);
}

START_TEST(bad_input_on_one_rank_is_named_on_all)
{
    seed_random(5);
    story *tale = in_halves(random_matrix(20, 3), variant_options());
    tale->more_k = 1;
    assert_told(tale, EXEMPLAR_ERROR_ARGUMENT, "ranks 0 and 1 differ");
    tale->more_k = 99;
    assert_told(tale, EXEMPLAR_ERROR_ARGUMENT, "rank 1: k is 103");
    numbers_of(&tale->ground)[17 * 3 + 2] = NAN;
    assert_told(tale, EXEMPLAR_ERROR_DATA, "row 17, column 2: NaN");
    double weights[20] = {[12] = -1};
    tale->options.weights = weights;
    assert_told(tale, EXEMPLAR_ERROR_DATA, "weight of row 12");
    tale->fewer_columns = 1;
    assert_told(tale, EXEMPLAR_ERROR_ARGUMENT, "differ in the columns");
    tale->other_device = "abacus";
    assert_told(tale, EXEMPLAR_ERROR_ARGUMENT, "rank 1: \"abacus\"");
    tale = in_halves(random_matrix(20, 3), variant_options());
    tale->starts[1] = tale->starts[2] = 0;
    assert_told(tale, EXEMPLAR_ERROR_ARGUMENT, "no rows");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {any_slices_give_the_answers_of_one_process, EACH_DEVICE},
        {encoded_rows_budgets_and_ranges_work_on_slices, ONCE},
        {slices_may_differ_in_scale_and_in_device, EACH_DEVICE},
        {each_shortcut_works_on_slices, ONCE},
        {scans_work_on_slices, OPENCL_ONCE},
        {a_graph_on_slices_gives_the_answer_of_one_process, ONCE},
        {so_does_one_that_is_spread_over_them, ONCE},
        {ranks_take_up_a_stage_only_if_all_have_it, ONCE},
        {a_spread_graph_may_fail_or_be_cancelled_on_one_rank, ONCE},
        {all_ranks_stop_at_a_time_limit_with_the_same_answer, ONCE},
        {members_come_in_several_batches, ONCE},
        {each_allocation_or_report_on_one_rank_may_end_the_call_on_all, ONCE},
        {bad_input_on_one_rank_is_named_on_all, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
