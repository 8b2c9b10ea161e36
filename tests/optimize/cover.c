/* Covers at the sizes at which rows are sampled and cells searched, and on ugly data. */
#include "objective/problem/problem.h"
#include "support/covers.h"
#include "support/folders.h"

#include <string.h>

static cover_case *euclidean_case(exemplar_matrix ground, double radius)
{
    return new_cover_case(ground, without_e0(EXEMPLAR_METRIC_EUCLIDEAN), radius);
}

static void assert_same_rows(const exemplar_result *found, const exemplar_result *expected)
{
    ck_assert_uint_eq(found->count, expected->count);
    ck_assert(memcmp(found->rows, expected->rows, found->count * sizeof(size_t)) == 0);
}

/* Whole numbers put many pairs at exactly the radius, and make many gains equal. */
START_TEST(with_k_it_makes_the_picks_of_plain_greedy_and_swaps_to_a_local_optimum)
{
    enum { ROWS = 150, K = 6 };
    seed_random(1);
    cover_case *own =
        new_cover_case(integer_matrix(ROWS, 6, 4), without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN), 5);
    own->selection.k = K;
    const exemplar_result *result = sound_cover(own);
    assert_noted("the radius is a squared distance");
    size_t picks[K];
    for (size_t j = 0; j < K; j++) {
        size_t best = 0;
        double most = 0;
        for (picks[j] = 0; picks[j] < ROWS; picks[j]++) {
            const double covered = reference_covered(own, picks, j + 1);
            best = covered > most ? picks[j] : best;
            most = fmax(most, covered);
        }
        ck_assert_uint_eq(result->rows[j], picks[j] = best);
        assert_near(result->coverage[j], most, 1e-12, "coverage", j);
    }
    own->selection.refine = 1;
    result = sound_cover(own);
    for (size_t at = 0; at < (size_t)K * ROWS; at++) {
        memcpy(picks, result->rows, sizeof picks);
        picks[at / ROWS] = at % ROWS;
        ck_assert_double_le(reference_covered(own, picks, K), result->covered);
    }
}
END_TEST

START_TEST(a_radius_of_0_keeps_the_first_of_equal_rows)
{
    seed_random(2);
    const exemplar_matrix ground = integer_matrix(4000, 16, 2);
    double *numbers = numbers_of(&ground);
    memset(numbers + (size_t)3000 * 16, 0, sizeof(double[1000][16]));
    size_t *firsts = scratch(1 << 16, sizeof *firsts), *keys = scratch(ground.rows, sizeof *keys),
           distinct = 0;
    for (size_t i = 0; i < ground.rows; i++) {
        for (size_t c = 0; c < 16; c++)
            keys[i] = 2 * keys[i] + (size_t)numbers[16 * i + c];
        distinct += firsts[keys[i]] == 0;
        firsts[keys[i]] = firsts[keys[i]] ? firsts[keys[i]] : i + 1;
    }
    cover_case *own = euclidean_case(ground, 0);
    for (int is_graph = 0; is_graph < 2; is_graph++) {
        own->selection.optimizer = is_graph ? EXEMPLAR_OPTIMIZER_GRAPH : EXEMPLAR_OPTIMIZER_LAZY;
        const exemplar_result *result = sound_cover(own);
        ck_assert_uint_eq(result->count, distinct);
        ck_assert_uint_eq(result->count_bound, is_graph ? 1 : distinct);
        for (size_t i = 0; i < ground.rows; i++)
            if (result->rows[result->labels[i]] + 1 != firsts[keys[i]])
                ck_abort_msg("row %zu has a wrong keeper", i);
    }
}
END_TEST

/* Each pair is a hair within the radius or beyond it, which no float can tell so far from the
 * centre. */
START_TEST(pairs_at_the_radius_are_told_apart_in_tight_clusters_far_out)
{
    enum { PAIRS = 1500, COLUMNS = 16 };
    seed_random(3);
    const exemplar_matrix ground = clustered_matrix(2 * (size_t)PAIRS, COLUMNS, 5, 0, 1e7, 10);
    double(*rows)[COLUMNS] = (void *)numbers_of(&ground);
    for (size_t i = 0; i < PAIRS; i++) {
        memcpy(rows[PAIRS + i], rows[i], sizeof *rows);
        rows[PAIRS + i][i % COLUMNS] += i % 2 ? 1 + 1e-7 : 1 - 1e-7;
    }
    cover_case *own = euclidean_case(ground, 1);
    ck_assert_uint_eq(sound_cover(own)->count, PAIRS + PAIRS / 2);
    own->selection.optimizer = EXEMPLAR_OPTIMIZER_GRAPH;
    ck_assert_uint_eq(sound_cover(own)->count, PAIRS + PAIRS / 2);
}
END_TEST

START_TEST(a_graph_finds_near_copies_and_keeps_its_lists_for_another_radius)
{
    enum { ROWS = 8000, COPIES = 800, COLUMNS = 32 };
    seed_random(4);
    const exemplar_matrix ground = random_matrix(ROWS, COLUMNS);
    double *numbers = numbers_of(&ground);
    for (size_t at = 0; at < (size_t)COPIES * COLUMNS; at++)
        numbers[at] =
            numbers[at % ((size_t)500 * COLUMNS) + (size_t)COPIES * COLUMNS] + 1e-3 * random_unit();
    cover_case *own = new_cover_case(ground, without_e0(EXEMPLAR_METRIC_COSINE), 1e-5);
    own->selection.optimizer = EXEMPLAR_OPTIMIZER_GRAPH;
    own->selection.work = new_folder();
    const exemplar_result *result = sound_cover(own);
    ck_assert(result->count == ROWS - COPIES && result->covered == 1 && !result->reused);
    ck_assert(result->neighbour_distances[0] < 1e-3 &&
              result->neighbour_distances[ROWS - 1] > 1e-2);
    own->radius = 0.06;
    own->selection.apart = 1;
    result = sound_cover(own);
    ck_assert(result->reused && result->covered == 1 && !result->apart_exact);
    remove_folder(own->selection.work);
    own->selection.work = NULL;
    own->options.memory_limit = 8 * EXM_MIB;
    own->options.threads = 2;
    own->options.lend_ground = 1;
    assert_same_rows(sound_cover(own), result);
}
END_TEST

/* In so many columns the cells miss many pairs. */
START_TEST(exemplars_from_a_graph_are_checked_to_be_apart)
{
    seed_random(5);
    cover_case *own = euclidean_case(random_matrix(6000, 40), 1.9);
    own->selection.apart = 1;
    const exemplar_result *exact = sound_cover(own);
    own->selection.optimizer = EXEMPLAR_OPTIMIZER_GRAPH;
    const exemplar_result *result = sound_cover(own);
    ck_assert(result->apart_exact && result->covered == 1);
    ck_assert_double_lt((double)result->count, 1.05 * (double)exact->count);
}
END_TEST

static _Atomic size_t calls;

static double counted_distance(void *context, const double *v, const double *s, size_t columns)
{
    (void)context;
    calls++;
    return reference_distance(v, s, columns);
}

/* The searches report once for a few million entries that they read. */
static int count_report(void *context, double done)
{
    (void)context;
    (void)done;
    return ++calls > 10000;
}

START_TEST(a_crowd_does_not_cost_its_size_squared)
{
    enum { CROWD = 20000, OTHERS = 50 };
    seed_random(6);
    const exemplar_matrix ground = random_matrix(CROWD + OTHERS, 1);
    for (size_t i = 0; i < ground.rows; i++)
        numbers_of(&ground)[i] = i < CROWD ? 0 : 10 * (double)i;
    exemplar_options options = without_e0(EXEMPLAR_METRIC_CUSTOM);
    options.dissimilarity = counted_distance;
    exemplar_problem *problem = new_problem(&ground, &options);
    calls = 0;
    ck_assert_uint_eq(
        select_with(problem, (exemplar_select_options){.radius = &(double){1}})->count, OTHERS + 1);
    ck_assert_uint_lt(calls, 200 * ground.rows);

    /* Rows that are only near each other are all candidates, and their pairs would take 5 GB. */
    for (size_t i = 0; i < CROWD; i++)
        numbers_of(&ground)[i] = random_unit();
    cover_case *own = euclidean_case(ground, 1);
    own->selection.optimizer = EXEMPLAR_OPTIMIZER_GRAPH;
    own->selection.refine = 1;
    own->options.progress = count_report;
    problem = new_problem(&ground, &own->options);
    calls = 0;
    const exemplar_result *result = select_with(problem, own->selection);
    assert_cover_is_sound(own, result);
    ck_assert(result->count == OTHERS + 1 && result->covered == 1);
    ck_assert_uint_lt(problem->own_ledger.peak, 600 * EXM_MIB);
}
END_TEST

/* A budget leaves room for the lists of few rows. The line is best covered by 10, and 9 cover 0.92.
 */
START_TEST(where_few_rows_have_lists_the_rounds_still_cover_all)
{
    seed_random(7);
    cover_case *own = euclidean_case(random_matrix(4000, 1), 0.051);
    own->options.memory_limit = 4 * EXM_MIB;
    own->selection.refine = 1;
    const exemplar_result *result = sound_cover(own);
    ck_assert(result->covered == 1 && result->count <= 11 && result->count_bound <= 10 &&
              result->count_bound >= 8);
    own->selection.cover = 0.9;
    result = sound_cover(own);
    ck_assert(result->covered >= 0.9 && result->count <= 10 && result->count_bound <= 9);
    own->selection.cover = 0;
    own->selection.apart = 1;
    ck_assert(sound_cover(own)->covered == 1);
    own->selection.k = 5;
    ck_assert_double_gt(sound_cover(own)->covered, 0.5);
    const exemplar_result *worst = select_with(
        new_problem(&own->ground, &own->options),
        (exemplar_select_options){.k = 10, .gap = 0.05, .objective = EXEMPLAR_OBJECTIVE_MAX});
    ck_assert(worst->radius < 0.053 && worst->radius_bound <= 0.0502 &&
              worst->stopped == EXEMPLAR_STOPPED_GAP);
}
END_TEST

START_TEST(the_answer_is_the_same_on_every_device_and_in_every_precision)
{
    seed_random(8);
    cover_case *own = euclidean_case(clustered_matrix(1500, 7, 9, 0, 3, 1), 0.55);
    const exemplar_result *found = sound_cover(own);
    own->options.device = "cpu";
    own->options.precision = EXEMPLAR_FP64;
    own->options.threads = 1;
    assert_same_rows(found, sound_cover(own));
}
END_TEST

static void assert_cover_refused(const cover_case *own, exemplar_select_options selection,
                                 const char *words)
{
    exemplar_result *result;
    selection.size = sizeof selection;
    assert_refused(exemplar_select(new_problem(&own->ground, &own->options), &selection, &result),
                   EXEMPLAR_ERROR_ARGUMENT, words);
}

START_TEST(what_has_no_meaning_is_refused)
{
    typedef exemplar_select_options asked;
    cover_case *own = euclidean_case(random_matrix(9, 2), 5);
    const double *radius = &own->radius;
    assert_cover_refused(own, (asked){.radius = &(double){-1}}, "not negative");
    assert_cover_refused(own, (asked){.radius = &(double){NAN}}, "must be finite");
    assert_cover_refused(own, (asked){.radius = radius, .cover = 1.5}, "up to 1");
    assert_cover_refused(own, (asked){.k = 2, .cover = 0.5}, "goes with a radius");
    assert_cover_refused(own, (asked){.k = 2, .apart = 1}, "goes with a radius");
    assert_cover_refused(own,
                         (asked){.k = 2, .objective = EXEMPLAR_OBJECTIVE_MAX, .radius = radius},
                         "takes no radius");
    assert_cover_refused(own, (asked){.k = 2, .last_k = 3, .radius = radius}, "takes no radius");
    assert_cover_refused(own, (asked){.initial = (size_t[]){4, 7}, 2, .radius = radius, .apart = 1},
                         "rows 4 and 7");
    own->options = without_e0(EXEMPLAR_METRIC_PRECOMPUTED);
    assert_cover_refused(own, (asked){.radius = radius, .apart = 1}, "not square");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {with_k_it_makes_the_picks_of_plain_greedy_and_swaps_to_a_local_optimum, EACH_DEVICE},
        {a_radius_of_0_keeps_the_first_of_equal_rows, EACH_DEVICE},
        {pairs_at_the_radius_are_told_apart_in_tight_clusters_far_out, EACH_DEVICE},
        {a_graph_finds_near_copies_and_keeps_its_lists_for_another_radius, ONCE},
        {exemplars_from_a_graph_are_checked_to_be_apart, ONCE},
        {a_crowd_does_not_cost_its_size_squared, ONCE},
        {where_few_rows_have_lists_the_rounds_still_cover_all, ONCE},
        {the_answer_is_the_same_on_every_device_and_in_every_precision, EACH_OWN_KERNEL},
        {what_has_no_meaning_is_refused, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
