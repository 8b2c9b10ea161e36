/* Every combination of goal, limit, source and back end, on seeded data, against plain loops. Each
 * must be refused for having no meaning, or else keep all of the pipeline's promises. */
#include "support/reference.h"
#include "support/threads.h"

#include <stdio.h>
#include <string.h>

/* The small cases are solved by brute force too. The large ones have so many exemplars that a graph
 * takes its own ways. */
enum { SMALL = 13, LARGE = 420, GROUPS = 2, RANKS = 3 };

typedef enum { COUNT, BUDGET, BOTH, RANGE, LIMITS } limit_kind;
typedef enum { LAZY, GREEDY, STOCHASTIC, SAMPLE, GRAPH, SOURCES } source_kind;
typedef enum { PLAIN, REFINED, CLOSED, EFFORTS } effort;

typedef struct {
    char name[80];
    exemplar_matrix ground;
    exemplar_options options;
    exemplar_select_options selection;
    double *distances; /* from each row to each other */
    bool has_meaning;
    long reports_left; /* the call is cancelled when that reaches 0 */
    exemplar_result *of_ranks[RANKS];
    exemplar_status statuses[RANKS];
} job;

#define HOLDS(own, condition) ck_assert_msg(condition, "%s: %s", (own)->name, #condition)

static int count_down(void *left, double done)
{
    return --*(long *)left == 0 && done < 1;
}

static void make_data(job *own, size_t rows, unsigned seed)
{
    static const exemplar_metric metrics[] = {
        EXEMPLAR_METRIC_SQEUCLIDEAN, EXEMPLAR_METRIC_MANHATTAN, EXEMPLAR_METRIC_COSINE,
        EXEMPLAR_METRIC_GOWER,       EXEMPLAR_METRIC_CUSTOM,    EXEMPLAR_METRIC_PRECOMPUTED};
    seed_random(seed);
    own->options = options_for(
        metrics[variant_is_opencl() ? 0 : random_below(rows == SMALL ? LENGTH(metrics) : 3)]);
    own->options.e0 = EXEMPLAR_E0_NONE;
    own->options.progress = count_down;
    own->options.progress_context = &own->reports_left;
    double *weights = random_below(2) ? random_weights(rows) : NULL;
    for (size_t i = 0; weights && i < rows; i++)
        weights[i] += 0.1;
    own->options.weights = weights;
    own->ground = matrix_for(own->options.metric, rows,
                             own->options.metric == EXEMPLAR_METRIC_PRECOMPUTED ? rows : 5);
    const objective goal = objective_of(&own->ground, &own->options);
    own->distances = scratch(rows * rows, sizeof(double));
    for (size_t at = 0; at < rows * rows; at++)
        own->distances[at] = reference_between(&goal, at / rows, &own->ground, at % rows);
}

static job *new_job(size_t rows, unsigned number)
{
    const bool is_max = number % 2, has_groups = number / 2 % 2;
    const limit_kind limit = number / 4 % LIMITS;
    const source_kind source = number / 4 / LIMITS % SOURCES;
    job *own = scratch(1, sizeof *own);
    snprintf(own->name, sizeof own->name, "%zu rows, case %u", rows, number);
    make_data(own, rows, number);
    double *costs = random_weights(rows);
    size_t *groups = scratch(rows, sizeof *groups);
    for (size_t i = 0; i < rows; i++) {
        costs[i] += 0.5;
        groups[i] = i % 9 == 4;
    }
    const size_t k = rows == SMALL ? 4 : 150;
    own->selection = (exemplar_select_options){
        sizeof own->selection,
        limit == BUDGET ? 0 : k,
        source == GREEDY       ? EXEMPLAR_OPTIMIZER_GREEDY
        : source == STOCHASTIC ? EXEMPLAR_OPTIMIZER_STOCHASTIC
        : source == GRAPH      ? EXEMPLAR_OPTIMIZER_GRAPH
                               : EXEMPLAR_OPTIMIZER_LAZY,
        .sample = source == SAMPLE ? rows * 2 / 3 : 0,
        .seed = number,
        .groups = has_groups ? groups : NULL,
        .objective = is_max ? EXEMPLAR_OBJECTIVE_MAX : EXEMPLAR_OBJECTIVE_MEAN,
        .last_k = limit == RANGE ? k + 1 : 0};
    if (limit == BUDGET || limit == BOTH) {
        own->selection.costs = costs;
        own->selection.budget = 1.5 * (double)k;
    }
    own->has_meaning = !(is_max && (source == STOCHASTIC || source == SAMPLE)) &&
                       !(limit == RANGE && has_groups) &&
                       !(source == GRAPH && own->options.metric == EXEMPLAR_METRIC_PRECOMPUTED);
    return own;
}

enum { JOBS = 4 * LIMITS * SOURCES };

static exemplar_select_options with_effort(const job *own, effort level)
{
    exemplar_select_options selection = own->selection;
    selection.refine = level == REFINED;
    selection.gap = level == CLOSED ? 0.02 : 0;
    return selection;
}

static size_t group_of(const job *own, size_t row)
{
    return own->selection.groups ? own->selection.groups[row] : 0;
}

static double distance_to(const job *own, size_t row, const size_t *exemplars, size_t count)
{
    double nearest = INFINITY;
    for (size_t j = 0; j < count; j++)
        if (group_of(own, exemplars[j]) == group_of(own, row))
            nearest = fmin(nearest, own->distances[row * own->ground.rows + exemplars[j]]);
    return nearest;
}

typedef struct {
    double loss, radius, cost;
} figures;

/* With `labels`, the loss is theirs. */
static figures figures_of(const job *own, const size_t *exemplars, size_t count,
                          const size_t *labels)
{
    figures found = {0};
    double weights = 0;
    for (size_t i = 0; i < own->ground.rows; i++) {
        const double weight = own->options.weights ? own->options.weights[i] : 1;
        const double distance = labels ? distance_to(own, i, &exemplars[labels[i]], 1)
                                       : distance_to(own, i, exemplars, count);
        found.loss += weight * distance;
        found.radius = fmax(found.radius, distance);
        weights += weight;
    }
    found.loss /= weights;
    for (size_t j = 0; own->selection.costs && j < count; j++)
        found.cost += own->selection.costs[exemplars[j]];
    return found;
}

static double reached(const job *own, const exemplar_result *result)
{
    return own->selection.objective == EXEMPLAR_OBJECTIVE_MAX ? result->radius : result->loss;
}

static bool is_near(double found, double expected)
{
    return fabs(found - expected) <= 1e-9 * expected + 1e-14;
}

/* What every answer promises, however it has ended. */
static void assert_sound(const job *own, const exemplar_result *result)
{
    const exemplar_select_options *asked = &own->selection;
    HOLDS(own, result && result->count > 0);
    for (size_t j = 0; j < result->count; j++)
        for (size_t other = 0; other < j; other++)
            if (result->rows[j] == result->rows[other])
                ck_abort_msg("%s: row %zu is picked twice", own->name, result->rows[j]);
    const figures labelled = figures_of(own, result->rows, result->count, result->labels),
                  least = figures_of(own, result->rows, result->count, NULL);
    HOLDS(own, is_near(result->loss, labelled.loss));
    HOLDS(own, result->labels_exact ? is_near(result->loss, least.loss)
                                    : result->loss <= 1.005 * least.loss);
    HOLDS(own,
          asked->objective == EXEMPLAR_OBJECTIVE_MEAN || is_near(result->radius, least.radius));
    HOLDS(own, is_near(result->cost, least.cost) && least.cost <= asked->budget * (1 + 1e-12));
    HOLDS(own, asked->k == 0 || result->count <= (asked->last_k ? asked->last_k : asked->k));
}

/* A bound holds for the answers with as many exemplars, and as much cost, in each group. */
static void assert_bound_holds(const job *own, const exemplar_result *result)
{
    double counts[GROUPS] = {0}, costs[GROUPS] = {0};
    for (size_t j = 0; j < result->count; j++) {
        counts[group_of(own, result->rows[j])]++;
        costs[group_of(own, result->rows[j])] +=
            own->selection.costs ? own->selection.costs[result->rows[j]] : 0;
    }
    if (own->selection.costs && !own->selection.groups) {
        counts[0] = own->selection.k ? (double)own->selection.k : SMALL;
        costs[0] = own->selection.budget;
    }
    figures best = {INFINITY, INFINITY};
    for (unsigned mask = 1; mask < 1U << SMALL; mask++) {
        size_t rows[SMALL], count = 0;
        double count_left[GROUPS] = {counts[0], counts[1]}, left[GROUPS] = {costs[0], costs[1]};
        for (size_t i = 0; i < SMALL; i++)
            if (mask >> i & 1) {
                count_left[group_of(own, rows[count++] = i)]--;
                left[group_of(own, i)] -= own->selection.costs ? own->selection.costs[i] : 0;
            }
        if (fmin(fmin(count_left[0], count_left[1]), fmin(left[0], left[1])) < -1e-12)
            continue;
        const figures found = figures_of(own, rows, count, NULL);
        best = (figures){fmin(best.loss, found.loss), fmin(best.radius, found.radius)};
    }
    HOLDS(own, result->loss_bound <= best.loss * (1 + 1e-9) + 1e-14);
    HOLDS(own, result->radius_bound <= best.radius * (1 + 1e-9) + 1e-14);
}

static bool are_same(const exemplar_result *a, const exemplar_result *b)
{
    return a->count == b->count && memcmp(a->rows, b->rows, a->count * sizeof *a->rows) == 0 &&
           a->loss == b->loss;
}

static void try_efforts(const job *own, exemplar_problem *problem)
{
    double before = INFINITY;
    for (effort level = PLAIN; level < EFFORTS; level++) {
        exemplar_select_options selection = with_effort(own, level);
        const exemplar_result *result = select_with(problem, selection);
        assert_sound(own, result);
        HOLDS(own, selection.costs || result->count >= selection.k || result->loss == 0);
        HOLDS(own, result->stopped == (result->gap <= fmax(selection.gap, 1e-11)
                                           ? EXEMPLAR_STOPPED_GAP
                                           : EXEMPLAR_STOPPED_STALLED));
        if (own->ground.rows == SMALL)
            assert_bound_holds(own, result);
        /* Swaps may change which count of a range wins. */
        HOLDS(own, reached(own, result) <= before * (1 + 1e-12) ||
                       (selection.last_k && level == REFINED));
        before = reached(own, result);
        selection.time_limit = 1e6;
        HOLDS(own, own->ground.rows == LARGE || are_same(select_with(problem, selection), result));
    }
}

static void try_ending_early(job *own, exemplar_problem *problem)
{
    exemplar_select_options selection =
        with_effort(own, own->ground.rows == SMALL ? CLOSED : REFINED);
    for (long report = 1; own->reports_left <= 0 && report < 1000;
         report += 1 + (long)random_below(4 * (size_t)report)) {
        exemplar_result *result;
        own->reports_left = report;
        const exemplar_status status = exemplar_select(problem, &selection, &result);
        assert_sound(own, keep_result(result));
        HOLDS(own,
              status == (result->stopped == EXEMPLAR_STOPPED_CANCELLED ? EXEMPLAR_ERROR_CANCELLED
                                                                       : EXEMPLAR_OK));
        HOLDS(own, report > 1 || status == EXEMPLAR_ERROR_CANCELLED);
    }
    own->reports_left = 0;
    selection.time_limit = 1e-9;
    const exemplar_result *hurried = select_with(problem, selection);
    assert_sound(own, hurried);
    HOLDS(own,
          hurried->stopped == EXEMPLAR_STOPPED_TIME || hurried->gap <= fmax(selection.gap, 1e-11));
}

static void try_job(job *own)
{
    exemplar_problem *problem = new_problem(&own->ground, &own->options);
    const exemplar_status allowed = exemplar_check_select_options(&own->options, &own->selection);
    HOLDS(own, allowed == (own->has_meaning ? EXEMPLAR_OK : EXEMPLAR_ERROR_ARGUMENT));
    exemplar_result *result;
    if (!own->has_meaning) {
        HOLDS(own, exemplar_select(problem, &own->selection, &result) == allowed);
        return;
    }
    try_efforts(own, problem);
    try_ending_early(own, problem);
}

START_TEST(each_combination_keeps_the_promises_on_a_few_rows)
{
    for (unsigned number = 0; number < JOBS; number++)
        try_job(new_job(SMALL, number));
}
END_TEST

START_TEST(each_combination_on_graphs_keeps_them_with_many_exemplars)
{
    for (unsigned number = 4 * LIMITS * GRAPH; number < JOBS; number++)
        try_job(new_job(LARGE, number));
}
END_TEST

/* The second rank has no rows, and the third counts the reports. */
static size_t first_row_of(const job *own, size_t rank)
{
    return rank == 0 ? 0 : rank < RANKS ? own->ground.rows / 3 : own->ground.rows;
}

static void select_on_rank(void *context, const exm_link *link)
{
    job *own = context;
    const size_t first = first_row_of(own, link->rank);
    exemplar_matrix rows = own->ground;
    rows.data = numbers_of(&rows) + first * rows.columns;
    rows.rows = first_row_of(own, link->rank + 1) - first;
    exemplar_options options = own->options;
    options.weights = options.weights ? options.weights + first : NULL;
    options.progress = link->rank == 2 ? options.progress : NULL;
    exemplar_select_options selection = own->selection;
    selection.groups = selection.groups && rows.rows > 0 ? selection.groups + first : NULL;
    exemplar_problem *problem;
    exemplar_status *status = &own->statuses[link->rank];
    *status = exemplar_private_share(&problem, &rows, &options, link);
    if (*status == EXEMPLAR_OK)
        *status = exemplar_select(problem, &selection, &own->of_ranks[link->rank]);
    exemplar_problem_free(problem);
}

/* Returns the first rank's result with the labels of all. */
static exemplar_result select_on_ranks(job *own)
{
    size_t *labels = scratch(own->ground.rows, sizeof *labels);
    run_ranks(RANKS, select_on_rank, own);
    for (size_t rank = 0; rank < RANKS; rank++) {
        const exemplar_result *result = keep_result(own->of_ranks[rank]);
        HOLDS(own, result && own->statuses[rank] == own->statuses[0] &&
                       are_same(result, own->of_ranks[0]));
        for (size_t row = first_row_of(own, rank); row < first_row_of(own, rank + 1); row++)
            labels[row] = result->labels[row - first_row_of(own, rank)];
    }
    exemplar_result joint = *own->of_ranks[0];
    joint.labels = labels;
    return joint;
}

START_TEST(each_combination_gives_the_same_on_ranks)
{
    for (unsigned number = 0; number < JOBS + 4 * LIMITS; number++) {
        job *own = number < JOBS ? new_job(SMALL, number) : new_job(LARGE, number - 4 * LIMITS);
        if (!own->has_meaning || (variant_is_opencl() && number % 3))
            continue;
        own->selection = with_effort(own, number < JOBS ? (effort)random_below(EFFORTS) : REFINED);
        const exemplar_result *alone =
            select_with(new_problem(&own->ground, &own->options), own->selection);
        const exemplar_result joint = select_on_ranks(own);
        HOLDS(own, are_same(&joint, alone) && joint.radius == alone->radius);
        assert_sound(own, &joint);
        own->reports_left = 1 + (long)random_below(20);
        const exemplar_result cancelled = select_on_ranks(own);
        assert_sound(own, &cancelled);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {each_combination_keeps_the_promises_on_a_few_rows, EACH_DEVICE},
        {each_combination_on_graphs_keeps_them_with_many_exemplars, EACH_DEVICE},
        {each_combination_gives_the_same_on_ranks, EACH_DEVICE},
    };
    return run_tests(cases, LENGTH(cases));
}
