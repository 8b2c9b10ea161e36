/* The operation `scan`, and selections that use it, against plain loops. Every OpenCL device can
 * scan, so these tests tell a problem that its device is a GPU. */
#include "backend/opencl/state/state.h"
#include "backend/ranks/backend.h"
#include "objective/problem/request.h"
#include "support/reference.h"

#include <string.h>

enum { ROWS = 301, COLUMNS = 9, K = 7 };

static exemplar_problem *as_on_a_gpu(const exemplar_matrix *ground, const exemplar_options *options)
{
    exemplar_problem *problem = new_problem(ground, options);
    problem->backend->on_host = problem->setup.common.on_host = false;
    exm_ranks_settle_room(&problem->setup, problem->backend);
    ck_assert_uint_ge(problem->setup.common.room.places, K);
    return problem;
}

typedef struct {
    exemplar_problem *problem;
    const double *weights;
    double *distances; /* from each member to each row, in the ground set's units */
    exm_pair pairs[ROWS];
    double firsts[ROWS], seconds[ROWS], removals[K], loss;
    uint32_t slots[ROWS];
} scene;

/* The first K rows are the exemplars, and every row is a member. */
static scene *make_scene(exemplar_metric metric, size_t budget)
{
    const exemplar_matrix ground = clustered_matrix(ROWS, COLUMNS, 5, 0, 1, 0.5);
    exemplar_options options = options_for(metric);
    options.memory_limit = budget;
    options.weights = random_weights(ROWS);
    const objective goal = objective_of(&ground, &options);
    scene *own = scratch(1, sizeof *own);
    own->problem = as_on_a_gpu(&ground, &options);
    own->weights = own->problem->ground.weights;
    own->distances = scratch((size_t)ROWS * ROWS, sizeof(double));
    for (size_t i = 0; i < ROWS; i++) {
        exm_pair *pair = &own->pairs[i];
        *pair = EXM_NO_PAIR;
        for (size_t m = 0; m < ROWS; m++)
            own->distances[m * ROWS + i] = reference_between(&goal, i, &ground, m) /
                                           exm_ground_unscale(&own->problem->ground, 1);
        for (size_t m = 0; m < K; m++)
            exm_pair_meet(pair, m, own->distances[m * ROWS + i]);
        own->firsts[i] = pair->first;
        own->seconds[i] = pair->second;
        own->removals[pair->first_at] += own->weights[i] * (pair->second - pair->first);
        own->loss += own->weights[i] * pair->first;
        own->slots[i] = (uint32_t)(ROWS - 1 - i);
    }
    return own;
}

static void scan(scene *own, double *caps, exm_scan job, bool with_lists)
{
    const exm_sets members = exm_sets_of_rows(&own->problem->ground, NULL, ROWS);
    exm_caps changed = {caps};
    exm_caps_changed(own->problem, &changed);
    job.form = EXM_FORM_DOT;
    job.members = &members;
    job.slots = with_lists ? own->slots : NULL;
    job.slot_count = ROWS;
    ASSERT_OK(exm_request_scan(own->problem, &changed, job));
}

static void assert_bounds(const scene *own, double bound, double truth, const char *what,
                          size_t member)
{
    const double allowed = (variant_promise() > 1e-3 ? 0.5 : 0.05) * own->loss;
    assert_near(bound, truth + allowed / 2 - 1e-13 * own->loss, allowed / 2, what, member);
}

static double gain_of(const scene *own, size_t member, const double *caps)
{
    double gain = 0;
    for (size_t i = 0; i < ROWS; i++)
        gain += own->weights[i] * fmax(caps[i] - own->distances[member * ROWS + i], 0);
    return gain;
}

static void check_gains(scene *own, double *caps, bool with_lists)
{
    double sums[ROWS];
    const size_t words = exm_bit_words(ROWS);
    uint32_t *bits = scratch(ROWS * words, sizeof *bits);
    scan(own, caps, (exm_scan){EXM_SCAN_GAINS, .sums = sums}, with_lists);
    scan(own, caps, (exm_scan){EXM_SCAN_NEAR, .bits = bits}, with_lists);
    for (size_t m = 0; m < ROWS; m++) {
        assert_bounds(own, sums[m], gain_of(own, m, caps), "gain", m);
        for (size_t i = 0; i < ROWS; i++) {
            const double beyond = own->distances[m * ROWS + i] - caps[i];
            const bool is_set = bits[m * words + i / 32] >> i % 32 & 1;
            if (is_set ? beyond > 0.3 * own->seconds[i] : beyond < 0)
                ck_abort_msg("row %zu has the wrong bit for member %zu", i, m);
        }
    }
}

static void check_swaps(scene *own, bool with_lists)
{
    double best[ROWS], parts[ROWS][K + 1], removals[K], costs[K];
    for (size_t place = 0; place < K; place++)
        costs[place] = removals[place] = own->removals[place] * own->problem->setup.scaling.unit;
    costs[0] = INFINITY;
    exm_scan job = {EXM_SCAN_SWAPS, .terms.pairs = own->pairs,
                    .count = K,     .removals = removals,
                    .costs = costs, .sums = best};
    scan(own, own->seconds, job, with_lists);
    job.kind = EXM_SCAN_PLACES;
    job.sums = parts[0];
    scan(own, own->seconds, job, with_lists);
    for (size_t m = 0; m < ROWS; m++) {
        double most = -INFINITY;
        for (size_t place = 1; place < K; place++) {
            double after = 0;
            for (size_t i = 0; i < ROWS; i++)
                after += own->weights[i] *
                         fmin(own->distances[m * ROWS + i],
                              own->pairs[i].first_at == place ? own->seconds[i] : own->firsts[i]);
            assert_bounds(own, parts[m][K] + parts[m][place] - own->removals[place],
                          own->loss - after, "swap", m);
            most = fmax(most, own->loss - after);
        }
        assert_bounds(own, best[m], most, "best swap", m);
    }
}

static void check_sieves(scene *own)
{
    float limits[2][ROWS];
    double sums[ROWS][2];
    for (size_t i = 0; i < ROWS; i++) {
        limits[0][i] =
            (float)((own->firsts[i] + 1e-3 * own->seconds[i]) * own->problem->setup.scaling.unit);
        limits[1][i] = (float)(own->seconds[i] * 1.001 * own->problem->setup.scaling.unit);
    }
    scan(own, own->firsts,
         (exm_scan){EXM_SCAN_SIEVES, .count = 2, .limits = (const float *[]){limits[0], limits[1]},
                    .sums = sums[0]},
         false);
    for (size_t m = 0; m < ROWS; m++) {
        assert_bounds(own, sums[m][0], gain_of(own, m, own->firsts), "first sieve's gain", m);
        assert_bounds(own, sums[m][1], gain_of(own, m, own->seconds), "second sieve's gain", m);
    }
}

static void check_all(scene *own)
{
    check_gains(own, own->firsts, false);
    check_swaps(own, false);
    if (variant_options().precision == EXEMPLAR_FP32)
        check_sieves(own);
    check_gains(own, own->seconds, true);
    check_swaps(own, true);
    check_gains(own, own->firsts, true);
}

START_TEST(every_scan_is_a_close_upper_bound)
{
    seed_random(1);
    scene *own = make_scene(EXEMPLAR_METRIC_SQEUCLIDEAN, 0);
    check_all(own);
    /* All members have lists now, so none of them is sent again. */
    const uint64_t sent = own->problem->info.profile->bytes_sent;
    scan(own, own->firsts, (exm_scan){EXM_SCAN_GAINS, .sums = scratch(ROWS, sizeof(double))}, true);
    ck_assert_uint_le(own->problem->info.profile->bytes_sent - sent,
                      ROWS * (3 * sizeof(double) + sizeof(uint32_t)));
}
END_TEST

/* The first budget cuts the ground set into slices. The second leaves room for short lists only. */
START_TEST(scans_keep_to_a_budget_and_to_each_law_of_errors)
{
    seed_random(2);
    check_all(make_scene(EXEMPLAR_METRIC_SQEUCLIDEAN, 12000));
    scene *own = make_scene(EXEMPLAR_METRIC_EUCLIDEAN, 0);
    ((exm_opencl *)own->problem->backend)->spare_limit = (size_t)ROWS * 128 * sizeof(uint32_t);
    check_all(own);
}
END_TEST

START_TEST(a_selection_by_scans_is_that_of_the_cpu)
{
    const size_t initial[] = {5, 700};
    const exemplar_select_options selections[] = {
        {.k = 40, .refine = 1, .certify = 1, .passes = 3},
        {.k = 3, .refine = 1},
        {.k = 20, EXEMPLAR_OPTIMIZER_STOCHASTIC, 1, .initial = initial, .initial_count = 2},
        {.k = 17, .refine = 1, .sample = 1030}};
    for (unsigned seed = 0; seed < 2; seed++) {
        seed_random(seed);
        const exemplar_matrix ground =
            seed ? integer_matrix(1100, 40, 2) : clustered_matrix(1100, 70, 12, 0, 1, 0.5);
        exemplar_options options = variant_options();
        options.e0 = seed ? EXEMPLAR_E0_MEAN : EXEMPLAR_E0_NONE;
        options.weights = seed ? NULL : random_weights(ground.rows);
        options.memory_limit = seed ? 200000 : 0;
        exemplar_problem *problem = as_on_a_gpu(&ground, &options);
        options.device = "cpu";
        options.memory_limit = 0;
        exemplar_problem *plain = new_problem(&ground, &options);
        for (size_t j = 0; j < (seed ? 1 : LENGTH(selections)); j++) {
            const exemplar_result *found = select_with(problem, selections[j]),
                                  *expected = select_with(plain, selections[j]);
            ck_assert_mem_eq(found->rows, expected->rows, selections[j].k * sizeof(size_t));
            ck_assert_mem_eq(found->labels, expected->labels, ground.rows * sizeof(size_t));
            ck_assert_double_eq(found->loss, expected->loss);
            assert_near(found->loss_bound, expected->loss_bound,
                        selections[j].certify ? 0.02 * found->loss : 0, "bound", j);
        }
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {every_scan_is_a_close_upper_bound, OPENCL_EACH_PRECISION},
        {scans_keep_to_a_budget_and_to_each_law_of_errors, OPENCL_EACH_KERNEL},
        {a_selection_by_scans_is_that_of_the_cpu, OPENCL_ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
