/* The shortcuts of a selection: their bounds are never too low and seldom far too high, and they
 * change no answer. */
#include "base/isa.h"
#include "shortcuts/choice.h"
#include "shortcuts/descent.h"
#include "shortcuts/distance_cache.h"
#include "shortcuts/neighbour_lists.h"
#include "shortcuts/projection.h"
#include "shortcuts/tree.h"
#include "support/reference.h"
#include "support/room.h"

#include <stdlib.h>
#include <string.h>

typedef enum { CACHE, LISTS, TREE, PROJECTION } kind;

typedef struct {
    exemplar_matrix ground;
    exemplar_options options;
    size_t candidates; /* the last so many rows; 0: all */
    double allowance;  /* how far a bound may be too high, as a share of the mean cap */
} test_setting;

typedef struct {
    exm_shortcut base;
    exm_projection projection;
} projection_alone;

static exemplar_status project(exm_shortcut *shortcut, const exm_caps *caps, const size_t *rows,
                               size_t count, double *bounds)
{
    exm_projection_bound(&((projection_alone *)shortcut)->projection, caps, rows, count, bounds);
    return EXEMPLAR_OK;
}

static exm_shortcut *open_shortcut(kind which, exemplar_problem *problem, const exm_pool *pool)
{
    exm_shortcut *shortcut = NULL;
    if (which == PROJECTION) {
        ASSERT_OK(exm_shortcut_new(&shortcut, problem, sizeof(projection_alone), project));
        ASSERT_OK(exm_projection_init(&((projection_alone *)shortcut)->projection, problem,
                                      &shortcut->arena));
        return shortcut;
    }
    /* Too little for all lists at first, so that they are moved together. */
    const size_t room = exm_lists_bytes(&problem->ground, pool->count * problem->ground.rows / 6);
    ASSERT_OK(which == CACHE   ? exm_cache_open(problem, pool, &shortcut)
              : which == LISTS ? exm_lists_open(problem, pool, room, &shortcut)
                               : exm_tree_open(problem, &shortcut));
    ck_assert_ptr_nonnull(shortcut);
    return shortcut;
}

/* Without caps, minus the loss. `distances` are those to the candidate. */
static double true_gain(const test_setting *own, const double *caps, const double *distances)
{
    long double sum = 0, weights = 0;
    for (size_t i = 0; i < own->ground.rows; i++) {
        const double weight = own->options.weights ? own->options.weights[i] : 1;
        sum += weight * (caps ? fmax(caps[i] - distances[i], 0) : -distances[i]);
        weights += weight;
    }
    return (double)(sum / weights);
}

/* Adds random exemplars, and looks at every candidate's bounds before each. */
static void assert_bounds_hold(kind which, const test_setting *own)
{
    const size_t rows = own->ground.rows, count = own->candidates ? own->candidates : rows;
    const objective goal = objective_of(&own->ground, &own->options);
    exemplar_problem *problem = new_problem(&own->ground, &own->options);
    const exm_pool pool = {scratch(count, sizeof(size_t)), count};
    const double unit = exm_ground_unscale(&problem->ground, 1);
    double *distances = scratch(count * rows, sizeof(double));
    double *bounds = scratch(count, sizeof(double)), *scaled = scratch(rows, sizeof(double));
    for (size_t j = 0; j < count; j++) {
        pool.rows[j] = rows - count + j;
        for (size_t i = 0; i < rows; i++)
            distances[j * rows + i] =
                reference_between(&goal, i, &own->ground, pool.rows[j]) / unit;
    }
    exm_shortcut *shortcut = open_shortcut(which, problem, &pool);
    exm_caps caps = {.members = SIZE_MAX}; /* so that lists are made from the start */
    for (int step = 0; step < 7; step++) {
        exm_bounder *bounder = step % 2 && shortcut->tight ? shortcut->tight : shortcut->loose;
        ASSERT_OK(bounder(shortcut, &caps, pool.rows, count, bounds));
        for (size_t j = 0; j < count; j++) {
            const double gain = true_gain(own, caps.values, distances + j * rows);
            const double size = caps.values ? caps.mean : -gain;
            const bool loose = which == TREE && bounder == shortcut->loose;
            if (bounds[j] < gain - 1e-13 * size ||
                (!loose && bounds[j] > gain + own->allowance * size))
                ck_abort_msg("shortcut %u, metric %u, step %d: the gain %.9g has the bound %.9g",
                             which, own->options.metric, step, gain, bounds[j]);
        }
        /* Once they rise, and no one tells the shortcut. */
        const bool falls = caps.values && step != 4;
        caps.values = falls ? caps.values : NULL;
        for (int added = 0; added <= (falls ? step : 0); added++) {
            const double *next = distances + random_below(count) * rows;
            for (size_t i = 0; i < rows; i++)
                scaled[i] = caps.values ? fmin(scaled[i], next[i]) : next[i];
            caps.values = scaled;
        }
        const uint64_t highest = caps.highest_stamp;
        exm_caps_changed(problem, &caps);
        caps.highest_stamp = falls ? highest : caps.highest_stamp;
    }
    exm_shortcut_drop(&shortcut);
}

static void try_each_shortcut(test_setting *own)
{
    assert_bounds_hold(CACHE, own);
    assert_bounds_hold(LISTS, own);
    if (own->ground.columns <= EXM_TREE_COLUMNS && own->options.metric <= EXEMPLAR_METRIC_MANHATTAN)
        assert_bounds_hold(TREE, own);
    if (own->options.metric <= EXEMPLAR_METRIC_EUCLIDEAN && own->allowance == INFINITY)
        assert_bounds_hold(PROJECTION, own);
}

START_TEST(bounds_hold_in_each_precision)
{
    seed_random(1);
    test_setting own = {clustered_matrix(203, 9, 7, 0, 1, 0.4), variant_options()};
    own.allowance = own.options.precision == EXEMPLAR_FP16 ? 0.2 : 0.002;
    own.options.memory_limit = 100000; /* the table holds only some of the candidates */
    try_each_shortcut(&own);
}
END_TEST

START_TEST(bounds_hold_for_each_metric_shape_and_instruction_set)
{
    for (const exm_isa *isa = exm_isas; isa->name; isa++)
        for (unsigned seed = 0; isa->runs_here() && seed < 24; seed++) {
            seed_random(seed);
            setenv("EXEMPLAR_ISA", isa->name, 1);
            const size_t rows = 40 + random_below(110), columns = 2 + random_below(2);
            test_setting own = {seed % 4 == 3 ? integer_matrix(rows, columns, 9)
                                              : clustered_matrix(rows, columns, 5, 0, 1, 0.4),
                                options_for(seed / 4), seed % 4 == 1 ? 25 : 0, 0.1};
            own.options.weights = seed % 2 ? random_weights(rows) : NULL;
            if (seed % 4 == 3 && own.options.metric >= EXEMPLAR_METRIC_COSINE)
                own.allowance = INFINITY;
            try_each_shortcut(&own);
        }
    unsetenv("EXEMPLAR_ISA");
}
END_TEST

START_TEST(bounds_hold_on_badly_scaled_data)
{
    const double scales[][3] = {{1e9, 1e6, 1e-2}, {0, 1e140, 1e139}, {0, 1e-140, 1e-145}};
    for (unsigned seed = 0; seed < 3 * LENGTH(scales); seed++) {
        seed_random(seed);
        const double *scale = scales[seed / 3];
        test_setting own = {clustered_matrix(90, 1 + seed % 3, 3, scale[0], scale[1], scale[2]),
                            options_for(seed % 3), .allowance = INFINITY};
        try_each_shortcut(&own);
    }
}
END_TEST

/* Sixteen axes hold all but the noise of twelve clusters. Of plain noise they hold little, and
 * where a few rows have the last columns to themselves, what they leave out falls on those alone.
 */
START_TEST(a_projection_holds_whatever_its_axes_leave_out)
{
    const exemplar_metric metrics[] = {EXEMPLAR_METRIC_SQEUCLIDEAN, EXEMPLAR_METRIC_COSINE,
                                       EXEMPLAR_METRIC_EUCLIDEAN};
    for (const exm_isa *isa = exm_isas; isa->name; isa++)
        for (unsigned seed = 0; isa->runs_here() && seed < 9; seed++) {
            seed_random(seed);
            setenv("EXEMPLAR_ISA", isa->name, 1);
            const size_t rows = (seed % 4 ? 100 : 520) + random_below(50);
            const size_t columns = 30 + random_below(40);
            test_setting own = {seed < 3 ? clustered_matrix(rows, columns, 12, 0, 1, 0.02)
                                         : random_matrix(rows, columns),
                                options_for(metrics[seed % 3]), 37, INFINITY};
            own.options.weights = seed % 2 ? random_weights(rows) : NULL;
            own.allowance = seed < 3 ? (seed < 2 ? 0.05 : 0.3) : own.allowance;
            for (size_t i = 0; seed >= 6 && i < rows; i++)
                for (size_t c = 20; c < columns; c++)
                    numbers_of(&own.ground)[i * columns + c] =
                        i + c >= rows + 20 && c % 3 == i % 3 ? 0.4 : 0;
            assert_bounds_hold(PROJECTION, &own);
        }
    unsetenv("EXEMPLAR_ISA");
}
END_TEST

/* Only one row has a cap, and the axes put it farther than that from itself. */
START_TEST(a_projection_allows_for_a_row_that_its_axes_miss)
{
    for (unsigned metric = 0; metric < 2; metric++) {
        seed_random(metric);
        const exemplar_matrix ground = random_matrix(200, 80);
        const exemplar_options options = options_for(metric);
        exemplar_problem *problem = new_problem(&ground, &options);
        exm_shortcut *shortcut = open_shortcut(PROJECTION, problem, NULL);
        exm_caps caps = {scratch(ground.rows, sizeof(double)), .members = 1};
        for (size_t row = 0; row < 20; row++) {
            for (size_t i = 0; i < ground.rows; i++)
                caps.values[i] = i == row ? 2 : 0;
            exm_caps_changed(problem, &caps);
            double bound;
            ASSERT_OK(shortcut->loose(shortcut, &caps, &row, 1, &bound));
            ck_assert_double_ge(bound, caps.mean);
        }
        exm_shortcut_drop(&shortcut);
    }
}
END_TEST

START_TEST(a_list_spans_more_rows_than_one_step_does)
{
    seed_random(2);
    test_setting own = {random_matrix(140000, 1), variant_options(), 4, 0.002};
    for (size_t i = 100; i < 139900; i++)
        numbers_of(&own.ground)[i] += 3;
    assert_bounds_hold(LISTS, &own);
}
END_TEST

typedef struct {
    size_t rows, columns, room; /* 0: no budget */
    kind expected;
} shape;

static const shape shapes[] = {
    {1030, 32, 0, CACHE}, {1030, 128, 2000000, LISTS}, {4100, 2, 0, TREE}};

static exemplar_problem *problem_with(const shape *own, const exemplar_matrix *ground,
                                      exemplar_options options)
{
    exemplar_problem *problem = new_problem(ground, &options);
    ASSERT_OK(exm_problem_reopen(problem));
    if (own->room)
        leave_room(problem, own->room);
    exm_shortcut *shortcut;
    exm_pool pool;
    EXM_SCRATCH(arena);
    ASSERT_OK(
        exm_pool_init(&pool, &problem->ground, &(exemplar_select_options){.k = 1}, 1, &arena));
    ASSERT_OK(exm_shortcut_open(problem, &pool, 5, &shortcut));
    ck_assert(shortcut && own->expected == (shortcut->forget  ? LISTS
                                            : shortcut->tight ? TREE
                                                              : CACHE));
    ck_assert((shortcut->rough != NULL) == (own->columns >= 192));
    exm_shortcut_drop(&shortcut);
    return problem;
}

START_TEST(a_shortcut_changes_no_answer)
{
    const size_t initial[] = {5, 700};
    const exemplar_select_options selections[] = {
        {.k = 9, .refine = 1, .certify = 1, .passes = 2},
        {.k = 7, EXEMPLAR_OPTIMIZER_STOCHASTIC, .initial = initial, .initial_count = 2},
        {.k = 6, .refine = 1, .sample = 1025}};
    for (size_t s = 0; s < LENGTH(shapes); s++) {
        seed_random(3);
        const exemplar_matrix ground =
            clustered_matrix(shapes[s].rows, shapes[s].columns, 12, 0, 1, 0.5);
        exemplar_options options = variant_options();
        options.e0 = s == 1 ? EXEMPLAR_E0_MEAN : EXEMPLAR_E0_NONE;
        exemplar_problem *problem = problem_with(&shapes[s], &ground, options);
        exemplar_problem *plain = new_problem(&ground, &options);
        leave_room(plain, 0);
        for (size_t j = 0; j < LENGTH(selections); j++) {
            const exemplar_result *found = select_with(problem, selections[j]);
            const exemplar_result *expected = select_with(plain, selections[j]);
            ck_assert_mem_eq(found->rows, expected->rows, selections[j].k * sizeof(size_t));
            ck_assert_double_eq(found->loss, expected->loss);
            assert_near(found->loss_bound, expected->loss_bound,
                        selections[j].certify ? 0.02 * found->loss : 0, "bound", s);
        }
    }
}
END_TEST

START_TEST(a_projection_changes_no_answer)
{
    for (unsigned seed = 0; seed < 2; seed++) {
        seed_random(seed);
        const shape own = {3100, 192, 4000000, LISTS};
        const exemplar_matrix ground = clustered_matrix(own.rows, own.columns, 9, 0, 1, 0.5);
        exemplar_options options = options_for((exemplar_metric)seed);
        options.e0 = seed ? EXEMPLAR_E0_MEAN : EXEMPLAR_E0_NONE;
        exemplar_problem *problem = problem_with(&own, &ground, options);
        const exemplar_select_options selection = {.k = 14};
        const exemplar_result *found = select_with(problem, selection);
        const exemplar_result *expected = select_with(new_problem(&ground, &options), selection);
        ck_assert_mem_eq(found->rows, expected->rows, selection.k * sizeof(size_t));
        ck_assert_double_eq(found->loss_bound, expected->loss_bound);
    }
}
END_TEST

typedef struct {
    double last;
    size_t calls, stop;
} watch;

static int stop_at(void *context, double done)
{
    watch *own = context;
    ck_assert(done >= own->last);
    own->last = done;
    return ++own->calls == own->stop;
}

START_TEST(a_selection_with_a_shortcut_may_be_cancelled)
{
    for (size_t s = 0; s < LENGTH(shapes); s++) {
        seed_random(4);
        const exemplar_matrix ground = random_matrix(shapes[s].rows, shapes[s].columns);
        watch own = {0};
        exemplar_options options = variant_options();
        options.progress = stop_at;
        options.progress_context = &own;
        exemplar_problem *problem = problem_with(&shapes[s], &ground, options);
        const exemplar_select_options selection = {sizeof selection, 8, .refine = 1};
        own = (watch){0};
        select_with(problem, selection);
        for (size_t quarter = 0, calls = own.calls; quarter < 4; quarter++) {
            own = (watch){.stop = 1 + quarter * calls / 4};
            exemplar_result *result;
            ck_assert_int_eq(exemplar_select(problem, &selection, &result),
                             EXEMPLAR_ERROR_CANCELLED);
            exemplar_result_free(result);
        }
    }
}
END_TEST

START_TEST(a_shortcut_that_lacks_memory_is_noted_with_a_budget_that_allows_it)
{
    const size_t widths[] = {2, 40, 130};
    for (size_t i = 0; i < LENGTH(widths); i++) {
        seed_random(1);
        const exemplar_matrix ground = random_matrix(i == 0 ? 4100 : 1100, widths[i]);
        exemplar_options options = variant_options();
        options.memory_limit = 300000;
        exemplar_problem *problem = new_problem(&ground, &options);
        select_with(problem, (exemplar_select_options){.k = 5});
        const char *advice = strstr(take_notes(), "--memory ");
        ck_assert_ptr_nonnull(advice);
        ASSERT_OK(exemplar_problem_set_memory_limit(
            problem, strtoul(advice + strlen("--memory "), NULL, 10) << 20));
        select_with(problem, (exemplar_select_options){.k = 5});
        ck_assert_str_eq(take_notes(), "");
    }
}
END_TEST

/* With many picks, most touch only a few rows. Zero weights and ties must not hide any of those. */
START_TEST(many_picks_and_swaps_through_a_shortcut_are_those_without)
{
    const size_t sizes[][3] = {{4100, 2, 0}, {1030, 32, 0}, {1030, 128, 2200000}, {1300, 8, 0}};
    for (size_t s = 0; s < LENGTH(sizes); s++) {
        seed_random((unsigned)s);
        const exemplar_matrix ground = integer_matrix(sizes[s][0], sizes[s][1], s ? 3 : 90);
        exemplar_options options = options_for((exemplar_metric)(s % 3));
        options.e0 = EXEMPLAR_E0_NONE;
        options.weights = random_weights(ground.rows);
        options.memory_limit = sizes[s][2];
        const exemplar_select_options many = {.k = ground.rows / 8, .refine = 1};
        const exemplar_result *found = select_with(new_problem(&ground, &options), many);
        /* This budget has no room for any shortcut. */
        options.memory_limit = 100000;
        exemplar_problem *plain = new_problem(&ground, &options);
        const exemplar_result *expected = select_with(plain, many);
        ck_assert_mem_eq(found->rows, expected->rows, many.k * sizeof(size_t));
        size_t *labels = scratch(ground.rows, sizeof *labels);
        double loss;
        for (size_t count = many.k / 2; count <= many.k; count += many.k - many.k / 2) {
            ASSERT_OK(exemplar_assign(plain, &(exemplar_sets){count, .rows = found->rows}, labels,
                                      NULL, &loss));
            assert_near(found->losses[count - 1], loss, 1e-14 * loss, "loss", count);
        }
        ck_assert_mem_eq(found->labels, labels, ground.rows * sizeof *labels);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {many_picks_and_swaps_through_a_shortcut_are_those_without, ONCE},
        {bounds_hold_in_each_precision, EACH_OWN_KERNEL},
        {bounds_hold_for_each_metric_shape_and_instruction_set, ONCE},
        {bounds_hold_on_badly_scaled_data, ONCE},
        {a_projection_holds_whatever_its_axes_leave_out, ONCE},
        {a_projection_allows_for_a_row_that_its_axes_miss, ONCE},
        {a_projection_changes_no_answer, ONCE},
        {a_list_spans_more_rows_than_one_step_does, ONCE},
        {a_shortcut_changes_no_answer, ONCE},
        {a_selection_with_a_shortcut_may_be_cancelled, ONCE},
        {a_shortcut_that_lacks_memory_is_noted_with_a_budget_that_allows_it, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
