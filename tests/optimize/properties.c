/* Selections on small seeded inputs, against brute force. */
#include "support/reference.h"

#include <string.h>

enum { MOST_ROWS = 10 };

typedef struct {
    exemplar_matrix ground;
    exemplar_options options;
    exemplar_select_options selection;
    unsigned allowed; /* a bit for each candidate or initial row */
} trial;

/* Seeds take turns at duplicates, all rows equal, k = 1, k = n, zero weights and so on. */
static trial make_trial(unsigned seed)
{
    seed_random(seed);
    const size_t rows = 1 + random_below(MOST_ROWS), columns = 1 + random_below(MOST_ROWS / 2);
    trial own = {seed % 3 ? random_matrix(rows, columns)
                          : integer_matrix(rows, columns, seed / 3 % 4 + 1),
                 options_for((exemplar_metric)random_below(EXEMPLAR_METRIC_CUSTOM + 1))};
    const bool precomputed = own.options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
    own.options.e0 = precomputed || seed % 2 ? EXEMPLAR_E0_NONE : EXEMPLAR_E0_ORIGIN + seed / 2 % 2;
    double *weights = scratch(rows, sizeof *weights);
    for (size_t i = 0; i < rows; i++)
        weights[i] = (double)(i == 0 ? 1 : random_below(3));
    own.options.weights = seed % 5 < 2 ? weights : NULL;

    const size_t choices = precomputed ? columns : rows;
    size_t *list = scratch(choices, sizeof *list), count = 0;
    for (size_t row = choices; row-- > 0;)
        if (seed % 7 > 1 || row == 0 || random_below(3) > 0) {
            list[count++] = row;
            own.allowed |= 1U << row;
        }
    const size_t ks[] = {1, count, 1 + random_below(count), 1 + random_below((count + 1) / 2)};
    own.selection = (exemplar_select_options){.k = ks[random_below(4)],
                                              .seed = seed,
                                              .initial = list,
                                              .candidates = seed % 7 > 1 ? NULL : list,
                                              .candidate_count = seed % 7 > 1 ? 0 : count};
    own.selection.initial_count = seed % 11 < 3 ? random_below(own.selection.k + 1) : 0;
    return own;
}

/* The least loss and the highest value of any k allowed rows. With a gap, they hold the initial
 * ones. */
static score brute_force(const trial *own, const objective *goal)
{
    score best = {-INFINITY, INFINITY};
    unsigned needed = 0;
    for (size_t j = 0; own->selection.gap > 0 && j < own->selection.initial_count; j++)
        needed |= 1U << own->selection.initial[j];
    for (unsigned subset = own->allowed; subset > 0; subset = (subset - 1) & own->allowed) {
        size_t rows[MOST_ROWS], count = 0;
        for (size_t row = 0; row < MOST_ROWS; row++)
            if (subset >> row & 1)
                rows[count++] = row;
        if (count == own->selection.k && (subset & needed) == needed) {
            const score found = reference_score_of_rows(goal, rows, count);
            best = (score){fmax(best.value, found.value), fmin(best.loss, found.loss)};
        }
    }
    return best;
}

/* What holds for any selection. The reference's own rounding is below 1e-15. */
static const exemplar_result *assert_sound(const trial *own, const objective *goal,
                                           exemplar_problem *problem, score best)
{
    const exemplar_select_options *selection = &own->selection;
    const exemplar_result *result = select_with(problem, *selection);
    unsigned picked = 0;
    double gained = 0;
    for (size_t j = 0; j < result->count; j++) {
        ck_assert((own->allowed & ~picked) >> result->rows[j] & 1);
        ck_assert(j >= selection->initial_count || result->rows[j] == selection->initial[j]);
        picked |= 1U << result->rows[j];
        gained += result->gains[j];
    }
    const score expected = reference_score_of_rows(goal, result->rows, result->count);
    assert_near(result->loss, expected.loss, 1e-12 * expected.loss + 1e-15, "loss of seed",
                selection->seed);
    assert_near(gained, expected.value, 1e-11, "gains of seed", selection->seed);
    ck_assert_uint_le(result->count, selection->k);
    ck_assert_msg(result->count == selection->k || result->loss <= best.loss + 1e-12,
                  "seed %zu stops early", (size_t)selection->seed);
    ck_assert_msg(result->loss_bound >= 0 && result->loss_bound <= best.loss + 1e-15,
                  "seed %zu has the bound %.17g, but the best is %.17g", (size_t)selection->seed,
                  result->loss_bound, best.loss);
    return result;
}

static void assert_no_swap_is_left(const trial *own, const objective *goal,
                                   const exemplar_result *result)
{
    for (size_t place = own->selection.initial_count; place < result->count; place++)
        for (size_t row = 0; row < MOST_ROWS; row++) {
            size_t rows[MOST_ROWS];
            memcpy(rows, result->rows, result->count * sizeof *rows);
            rows[place] = row;
            if (own->allowed >> row & 1)
                ck_assert_double_ge(reference_score_of_rows(goal, rows, result->count).loss,
                                    result->loss * (1 - 1e-11) - 1e-15);
        }
}

static unsigned count_seeds(void)
{
    return variant_is_opencl() ? 40 : 400;
}

START_TEST(greedy_keeps_its_guarantee_and_refining_leaves_no_swap)
{
    for (unsigned seed = 0; seed < count_seeds(); seed++) {
        trial own = make_trial(seed);
        const objective goal = objective_of(&own.ground, &own.options);
        const score best = brute_force(&own, &goal);
        exemplar_problem *problem = new_problem(&own.ground, &own.options);
        const exemplar_result *greedy = assert_sound(&own, &goal, problem, best);
        if (goal.e0 && own.selection.initial_count == 0)
            ck_assert_double_ge(greedy->value, (1 - exp(-1)) * best.value - 1e-15);
        own.selection.refine = own.selection.certify = 1;
        own.selection.passes = 25;
        const exemplar_result *refined = assert_sound(&own, &goal, problem, best);
        ck_assert(refined->swaps ? refined->loss < greedy->loss : refined->loss == greedy->loss);
        ck_assert_double_ge(refined->loss_bound, greedy->loss_bound);
        assert_no_swap_is_left(&own, &goal, refined);
    }
}
END_TEST

START_TEST(random_candidates_and_samples_of_any_size_give_a_sound_answer)
{
    for (unsigned seed = 1000; seed < 1000 + count_seeds(); seed++) {
        trial own = make_trial(seed);
        const objective goal = objective_of(&own.ground, &own.options);
        const score best = brute_force(&own, &goal);
        exemplar_problem *problem = new_problem(&own.ground, &own.options);
        own.selection.optimizer = (exemplar_optimizer)random_below(3);
        own.selection.epsilon = seed % 2 ? 0.9 : 0.001;
        own.selection.sample = random_below(own.ground.rows + 3);
        const exemplar_result *plain = assert_sound(&own, &goal, problem, best);
        own.selection.refine = 1;
        const exemplar_result *refined = assert_sound(&own, &goal, problem, best);
        ck_assert_double_le(refined->loss, plain->loss);
        if (own.selection.sample == 0 || own.selection.sample >= own.ground.rows)
            assert_no_swap_is_left(&own, &goal, refined);
    }
}
END_TEST

START_TEST(closing_the_gap_finds_the_optimum_and_proves_nothing_beyond_it)
{
    unsigned closed = 0;
    for (unsigned seed = 2000; seed < 2000 + count_seeds(); seed++) {
        trial own = make_trial(seed);
        own.selection.gap = 1e-4;
        const objective goal = objective_of(&own.ground, &own.options);
        const score best = brute_force(&own, &goal);
        const exemplar_result *result =
            assert_sound(&own, &goal, new_problem(&own.ground, &own.options), best);
        assert_near(result->loss, best.loss, 1e-4 * best.loss + 1e-15, "loss of seed", seed);
        ck_assert_int_eq(result->stopped == EXEMPLAR_STOPPED_GAP, result->gap <= 1e-4);
        closed += result->gap <= 1e-4;
    }
    ck_assert_uint_ge(closed, count_seeds() / 10 * 9);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {greedy_keeps_its_guarantee_and_refining_leaves_no_swap, EACH_DEVICE},
        {random_candidates_and_samples_of_any_size_give_a_sound_answer, EACH_DEVICE},
        {closing_the_gap_finds_the_optimum_and_proves_nothing_beyond_it, EACH_DEVICE},
    };
    return run_tests(cases, LENGTH(cases));
}
