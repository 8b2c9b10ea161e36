/* Random combinations of a radius with every metric, limit and source. A few rows are solved by
 * brute force too. */
#include "base/sizes.h"
#include "support/covers.h"
#include "support/threads.h"

#include <stdio.h>
#include <string.h>

enum { SMALL = 12, LARGE = 400, RANKS = 3, METRICS = EXEMPLAR_METRIC_GOWER + 1 };

/* It lies halfway between two distances that are far from equal. */
static double radius_for(const cover_case *own)
{
    const size_t rows = own->ground.rows;
    double below = 0, above = INFINITY, target = INFINITY;
    for (size_t tries = 1 + random_below(rows == SMALL ? 6 : rows); tries > 0; tries--) {
        const size_t row = random_below(rows), other = (row + 1 + random_below(rows - 1)) % rows;
        target = fmin(target, reference_between(&own->goal, row, &own->ground, other));
    }
    for (size_t at = 0; at < rows * rows; at++) {
        const double x = reference_between(&own->goal, at / rows, &own->ground, at % rows);
        *(x <= target * (1 + 1e-7) ? &below : &above) =
            x <= target * (1 + 1e-7) ? fmax(below, x) : fmin(above, x);
    }
    return isfinite(above) ? (below + above) / 2 : 2 * below;
}

static cover_case *random_case(size_t rows, unsigned seed)
{
    seed_random(seed);
    exemplar_options options = options_for(variant_is_opencl() ? seed % 3 * 3 : seed % METRICS);
    const bool is_matrix = options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
    options.e0 = is_matrix || random_below(4) ? EXEMPLAR_E0_NONE : EXEMPLAR_E0_ORIGIN;
    double *weights = random_below(2) ? random_weights(rows) : NULL, *costs = random_weights(rows);
    size_t *groups = scratch(rows, sizeof *groups), *some = scratch(rows, sizeof *some);
    for (size_t i = 0; i < rows; i++) {
        groups[i] = i % 3 == 1;
        costs[i] += 0.2;
        some[i] = 2 * i;
    }
    if (weights)
        weights[0] = weights[1] = 1;
    options.weights = weights;
    cover_case *own =
        new_cover_case(matrix_for(options.metric, rows, is_matrix ? rows : 9), options, 0);
    snprintf(own->name, sizeof own->name, "%zu rows, seed %u", rows, seed);
    own->radius = radius_for(own);
    exemplar_select_options *asked = &own->selection;
    const size_t limit = random_below(6), source = random_below(6);
    asked->seed = seed;
    asked->k = limit == 1 || limit == 2 ? 3 + random_below(rows / 2 - 3) : 0;
    asked->costs = limit == 2 || limit == 3 ? costs : NULL;
    asked->budget = asked->costs ? 6.5 + random_unit() * (double)(rows - SMALL) / 2 : 0;
    asked->cover = random_below(3) ? 0 : 0.4 + 0.59 * random_unit();
    asked->apart = random_below(4) == 0;
    asked->optimizer =
        source < 4 && !is_matrix ? (exemplar_optimizer)(3 - source) : EXEMPLAR_OPTIMIZER_LAZY;
    asked->sample = source == 4 ? rows / 4 : 0;
    asked->groups = random_below(5) ? NULL : groups;
    asked->candidates = random_below(4) ? NULL : some;
    asked->candidate_count = asked->candidates ? rows / 2 : 0;
    asked->initial = (size_t *)&some[1];
    asked->initial_count = random_below(4) == 0;
    return own;
}

typedef struct {
    double covered; /* the most within the limit */
    size_t count;   /* the fewest that cover enough */
} optimum;

static bool is_allowed(const cover_case *own, const size_t *rows, size_t count, bool minds_apart)
{
    const exemplar_select_options *asked = &own->selection;
    bool is_fine = asked->k == 0 || count <= asked->k, has_initial = asked->initial_count == 0;
    double cost = 0;
    for (size_t j = 0; j < count; j++) {
        is_fine = is_fine && (!asked->candidates || rows[j] % 2 == 0);
        has_initial = has_initial || rows[j] == *asked->initial;
        cost += asked->costs ? asked->costs[rows[j]] : 0;
        for (size_t other = 0; minds_apart && asked->apart && other < count; other++)
            is_fine = is_fine && (other == j || !reference_covers(own, rows[j], rows[other]));
    }
    return is_fine && has_initial && cost <= asked->budget;
}

static optimum by_brute_force(const cover_case *own)
{
    double covered[1 << SMALL], alone[SMALL], most = 0;
    unsigned reach[SMALL] = {0};
    for (size_t at = 0; at < (size_t)SMALL * SMALL; at++)
        reach[at % SMALL] |= (unsigned)reference_covers(own, at / SMALL, at % SMALL) << at / SMALL;
    for (size_t i = 0; i < SMALL; i++)
        most += alone[i] = own->options.weights ? own->options.weights[i] : 1;
    optimum best = {0, SMALL};
    for (int pass = 0; pass < 2; pass++)
        for (unsigned mask = 1; mask < 1U << SMALL; mask++) {
            size_t rows[SMALL], count = 0;
            unsigned reached = 0;
            for (size_t i = 0; i < SMALL; i++)
                reached |= mask >> i & 1 ? reach[rows[count++] = i] : 0;
            covered[mask] = is_allowed(own, rows, count, false) ? 0 : -INFINITY;
            for (size_t i = 0; i < SMALL; i++)
                covered[mask] += reached >> i & 1 ? alone[i] / most : 0;
            best.covered = fmax(best.covered, covered[mask]);
            const double share = own->selection.cover > 0 ? own->selection.cover : 1;
            if (pass == 1 && covered[mask] >= fmin(share, best.covered) - 1e-12)
                best.count = min_size(best.count, count);
        }
    return best;
}

static bool has_limit(const cover_case *own)
{
    return own->selection.k || own->selection.costs;
}

/* Without a limit, only being apart may keep it from covering enough, or all that can be. */
static void assert_has_covered(const cover_case *own, const exemplar_result *result)
{
    const exemplar_select_options *asked = &own->selection;
    const size_t count = asked->candidates ? asked->candidate_count : own->ground.rows;
    size_t all[LARGE], uncoverable = 0;
    for (size_t j = 0; j < count; j++)
        all[j] = asked->candidates ? asked->candidates[j] : j;
    for (size_t row = 0; row < own->ground.rows; row++) {
        bool is_coverable = own->options.weights && own->options.weights[row] == 0;
        for (size_t j = 0; j < count && !is_coverable; j++)
            is_coverable = reference_covers(own, row, all[j]);
        const bool is_named =
            uncoverable < result->uncoverable_count && result->uncoverable[uncoverable] == row;
        uncoverable += is_named;
        /* A group's part of a budget may not pay for its dearest candidates. */
        if (is_named ? is_coverable && !(asked->costs && asked->groups)
                     : !is_coverable && !has_limit(own) && !asked->sample)
            ck_abort_msg("%s: it is wrong about whether row %zu can be covered", own->name, row);
    }
    const double most = reference_covered(own, all, count);
    if (!has_limit(own) && !asked->apart && !(asked->groups && asked->cover > 0))
        CASE_HOLDS(own, result->covered >= fmin(asked->cover > 0 ? asked->cover : 1, most) - 1e-12);
}

static void try_efforts(cover_case *own)
{
    const bool is_solved = own->ground.rows == SMALL && !own->selection.groups;
    const optimum best = is_solved ? by_brute_force(own) : (optimum){1, SIZE_MAX};
    const exemplar_result *result = NULL;
    for (int effort = 0; effort < (own->ground.rows == SMALL ? 3 : 2); effort++) {
        const exemplar_result *before = result;
        own->selection.refine = effort > 0;
        own->selection.gap = effort == 2 ? 1e-6 : 0;
        result = sound_cover(own);
        assert_has_covered(own, result);
        CASE_HOLDS(own, result->count_bound <= best.count &&
                            (!is_solved || result->covered_bound >= best.covered - 1e-12));
        CASE_HOLDS(own, !before || own->selection.groups ||
                            own->selection.optimizer == EXEMPLAR_OPTIMIZER_GRAPH ||
                            result->covered > before->covered - 1e-12 ||
                            result->count <= before->count);
    }
    if (is_solved && !own->selection.apart && !has_limit(own))
        CASE_HOLDS(own, result->count == best.count);
    if (is_solved && !own->selection.apart && !own->selection.costs && !own->selection.sample &&
        own->selection.cover == 0)
        CASE_HOLDS(own, result->covered >= 0.95 * best.covered);
}

START_TEST(each_combination_is_sound_and_its_bound_holds)
{
    for (unsigned seed = 0; seed < (variant_is_opencl() ? 9 : 195); seed++)
        try_efforts(random_case(SMALL, seed));
}
END_TEST

START_TEST(so_is_each_with_many_exemplars)
{
    for (unsigned seed = 0; seed < (variant_is_opencl() ? 3 : 39); seed++)
        try_efforts(random_case(LARGE, seed));
}
END_TEST

typedef struct {
    const cover_case *own;
    long reports_left; /* the last rank cancels when that reaches 0 */
    size_t ranks;
    exemplar_result *results[RANKS];
    exemplar_status statuses[RANKS];
} spread;

static int count_down(void *left, double done)
{
    return --*(long *)left == 0 && done < 1;
}

/* The second of three ranks has no rows. */
static size_t first_row_of(const spread *run, size_t rank)
{
    return rank == 0 ? 0 : rank < run->ranks ? run->own->ground.rows / 3 : run->own->ground.rows;
}

static void select_on_rank(void *context, const exm_link *link)
{
    spread *run = context;
    const size_t first = first_row_of(run, link->rank);
    exemplar_matrix rows = run->own->ground;
    rows.data = numbers_of(&rows) + first * rows.columns;
    rows.rows = first_row_of(run, link->rank + 1) - first;
    exemplar_options options = run->own->options;
    options.weights = options.weights ? options.weights + first : NULL;
    options.progress = link->rank + 1 == run->ranks ? count_down : NULL;
    options.progress_context = &run->reports_left;
    exemplar_select_options selection = run->own->selection;
    selection.groups = selection.groups && rows.rows > 0 ? selection.groups + first : NULL;
    exemplar_problem *problem;
    exemplar_status *status = &run->statuses[link->rank];
    *status = run->ranks > 1 ? exemplar_private_share(&problem, &rows, &options, link)
                             : exemplar_problem_new(&problem, &rows, &options);
    if (*status == EXEMPLAR_OK)
        *status = exemplar_select(problem, &selection, &run->results[link->rank]);
    exemplar_problem_free(problem);
}

/* Returns the first rank's result with the labels and distances of all. */
static exemplar_result select_on_ranks(const cover_case *own, size_t ranks, long reports)
{
    spread run = {own, reports, ranks};
    size_t *labels = scratch(own->ground.rows, sizeof *labels);
    double *distances = scratch(own->ground.rows, sizeof *distances);
    run_ranks(ranks, select_on_rank, &run);
    for (size_t rank = 0; rank < ranks; rank++) {
        const exemplar_result *result = keep_result(run.results[rank]);
        const size_t first = first_row_of(&run, rank), rows = first_row_of(&run, rank + 1) - first;
        CASE_HOLDS(own, result && run.statuses[rank] == *run.statuses &&
                            result->covered == (*run.results)->covered);
        memcpy(labels + first, result->labels, rows * sizeof *labels);
        memcpy(distances + first, result->distances, rows * sizeof *distances);
    }
    exemplar_result joint = **run.results;
    joint.labels = labels;
    joint.distances = distances;
    assert_cover_is_sound(own, &joint);
    return joint;
}

START_TEST(ranks_give_the_same_and_any_run_may_end_early)
{
    for (unsigned seed = 0; seed < 78; seed++) {
        cover_case *own = random_case(seed < 65 ? SMALL : LARGE, seed);
        own->selection.refine = seed % 2 != 0;
        own->selection.gap = seed % 4 == 0 && seed < 65 ? 0.01 : 0;
        const exemplar_result alone = select_on_ranks(own, 1, 0),
                              joint = select_on_ranks(own, RANKS, 0);
        CASE_HOLDS(own, joint.count == alone.count && joint.count_bound == alone.count_bound &&
                            memcmp(joint.rows, alone.rows, alone.count * sizeof(size_t)) == 0);
        select_on_ranks(own, seed % 2 ? 1 : RANKS, 1 + (long)random_below(30));
        own->selection.time_limit = 1e-9;
        select_on_ranks(own, seed % 2 ? RANKS : 1, 0);
    }
}
END_TEST

static double least_radius(const cover_case *own)
{
    double best = INFINITY;
    for (unsigned mask = 1; mask < 1U << SMALL; mask++) {
        size_t rows[SMALL], count = 0;
        for (size_t i = 0; i < SMALL; i++)
            if (mask >> i & 1)
                rows[count++] = i;
        double radius = is_allowed(own, rows, count, false) ? 0 : INFINITY;
        for (size_t i = 0; i < SMALL && radius < best; i++) {
            double nearest = own->options.weights && own->options.weights[i] == 0 ? 0 : INFINITY;
            for (size_t j = 0; j < count; j++)
                nearest = fmin(nearest, reference_between(&own->goal, i, &own->ground, rows[j]));
            radius = fmax(radius, nearest);
        }
        best = fmin(best, radius);
    }
    return best;
}

START_TEST(bisection_finds_the_least_radius_and_mostly_proves_it)
{
    size_t proved = 0, all = 0;
    for (unsigned seed = 0; seed < 120; seed++) {
        cover_case *own = random_case(SMALL, seed);
        exemplar_select_options *asked = &own->selection;
        if (!has_limit(own))
            continue;
        *asked = (exemplar_select_options){sizeof *asked,
                                           asked->k,
                                           .initial = asked->initial,
                                           asked->initial_count,
                                           asked->candidates,
                                           asked->candidate_count,
                                           .gap = 1e-9,
                                           .objective = EXEMPLAR_OBJECTIVE_MAX,
                                           asked->costs,
                                           asked->budget};
        const exemplar_result *result =
            select_with(new_problem(&own->ground, &own->options), *asked);
        const double best = least_radius(own);
        CASE_HOLDS(own, fabs(result->radius - best) <= 1e-8 * best + 1e-12);
        CASE_HOLDS(own, result->radius_bound <= best * (1 + 1e-9) + 1e-12);
        proved += result->stopped == EXEMPLAR_STOPPED_GAP;
        all++;
    }
    ck_assert_uint_gt(10 * proved, 8 * all);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {each_combination_is_sound_and_its_bound_holds, EACH_DEVICE},
        {so_is_each_with_many_exemplars, EACH_DEVICE},
        {ranks_give_the_same_and_any_run_may_end_early, ONCE},
        {bisection_finds_the_least_radius_and_mostly_proves_it, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
