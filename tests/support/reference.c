/* The definitions, as plain loops. */
#include "reference.h"

static const double *row_of(const exemplar_matrix *matrix, size_t row)
{
    return numbers_of(matrix) + row * matrix->columns;
}

static double weight_of(const objective *goal, size_t row)
{
    return goal->options.weights ? goal->options.weights[row] : 1;
}

static bool is_precomputed(const objective *goal)
{
    return goal->options.metric == EXEMPLAR_METRIC_PRECOMPUTED;
}

static const double *ranges_of(const exemplar_matrix *ground)
{
    double *ranges = scratch(ground->columns, sizeof *ranges);
    for (size_t c = 0; c < ground->columns; c++) {
        double low = NAN, high = NAN;
        for (size_t i = 0; i < ground->rows; i++) {
            low = fmin(low, row_of(ground, i)[c]);
            high = fmax(high, row_of(ground, i)[c]);
        }
        ranges[c] = fmax(high - low, 0);
    }
    return ranges;
}

objective objective_of(const exemplar_matrix *ground, const exemplar_options *options)
{
    objective goal = {ground, *options, NULL};
    if (options->metric == EXEMPLAR_METRIC_GOWER && !options->ranges)
        goal.options.ranges = ranges_of(ground);
    if (options->e0 == EXEMPLAR_E0_NONE || is_precomputed(&goal))
        return goal;
    double *e0 = scratch(ground->columns, sizeof *e0);
    for (size_t c = 0; c < ground->columns && options->e0 == EXEMPLAR_E0_MEAN; c++) {
        long double sum = 0, total = 0;
        for (size_t i = 0; i < ground->rows; i++) {
            sum += (long double)weight_of(&goal, i) * row_of(ground, i)[c];
            total += weight_of(&goal, i);
        }
        e0[c] = (double)(sum / total);
    }
    goal.e0 = options->e0_vector ? options->e0_vector->data : e0;
    return goal;
}

double reference_distance(const double *a, const double *b, size_t columns)
{
    return reference_dissimilarity(&(exemplar_options){0}, a, b, columns);
}

double reference_between(const objective *goal, size_t row, const exemplar_matrix *source,
                         size_t member)
{
    const double *v = row_of(goal->ground, row);
    return is_precomputed(goal) ? v[member]
                                : reference_dissimilarity(&goal->options, v, row_of(source, member),
                                                          source->columns);
}

size_t reference_choices(const objective *goal)
{
    return is_precomputed(goal) ? goal->ground->columns : goal->ground->rows;
}

static double cap_of(const objective *goal, size_t row)
{
    return goal->e0 ? reference_dissimilarity(&goal->options, row_of(goal->ground, row), goal->e0,
                                              goal->ground->columns)
                    : INFINITY;
}

score reference_score(const objective *goal, const exemplar_sets *sets, size_t set)
{
    const exemplar_matrix *ground = goal->ground, *source = sets->vectors ? sets->vectors : ground;
    const size_t first = sets->offsets ? sets->offsets[set] : set;
    const size_t end = sets->offsets ? sets->offsets[set + 1] : set + 1;
    if (first == end)
        return (score){0, INFINITY};
    long double value = 0, loss = 0, total = 0;
    for (size_t i = 0; i < ground->rows; i++) {
        double least = INFINITY;
        for (size_t m = first; m < end; m++) {
            const double distance =
                reference_between(goal, i, source, sets->rows ? sets->rows[m] : m);
            least = distance < least ? distance : least;
        }
        const double cap = goal->e0 ? cap_of(goal, i) : 0;
        const long double weight = weight_of(goal, i);
        value += cap > least ? weight * (cap - least) : 0;
        loss += weight * least;
        total += weight;
    }
    return (score){(double)((goal->e0 ? value : -loss) / total), (double)(loss / total)};
}

score reference_score_of_rows(const objective *goal, const size_t *rows, size_t count)
{
    const size_t offsets[] = {0, count};
    return reference_score(goal, &(exemplar_sets){1, offsets, rows, NULL}, 0);
}

/* The summed loss, with e0, if that row were added. */
static long double sum_with(const objective *goal, const double *caps, size_t row)
{
    const exemplar_matrix *ground = goal->ground;
    long double sum = 0;
    for (size_t i = 0; i < ground->rows; i++) {
        const double distance = reference_between(goal, i, ground, row);
        sum += (long double)weight_of(goal, i) * (distance < caps[i] ? distance : caps[i]);
    }
    return sum;
}

static bool are_equal(const objective *goal, size_t a, size_t b)
{
    const exemplar_matrix *ground = goal->ground;
    const bool across = is_precomputed(goal);
    for (size_t i = 0; i < (across ? ground->rows : ground->columns); i++)
        if (across ? row_of(ground, i)[a] != row_of(ground, i)[b]
                   : row_of(ground, a)[i] != row_of(ground, b)[i])
            return false;
    return true;
}

size_t reference_greedy(const objective *goal, size_t k, size_t *picks)
{
    const exemplar_matrix *ground = goal->ground;
    const size_t choices = reference_choices(goal);
    double *caps = scratch(ground->rows, sizeof *caps);
    bool *covered = scratch(choices, sizeof *covered);
    for (size_t i = 0; i < ground->rows; i++)
        caps[i] = cap_of(goal, i);
    size_t count = 0;
    for (; count < k && reference_score_of_rows(goal, picks, count).loss > 0; count++) {
        long double least = INFINITY;
        /* Sums that differ by no more than their own rounding are a tie. */
        for (size_t row = 0; row < choices; row++) {
            const long double sum = covered[row] ? INFINITY : sum_with(goal, caps, row);
            if (sum < least * (1 - 1e-15L)) {
                least = sum;
                picks[count] = row;
            }
        }
        if (isinf(least))
            break;
        for (size_t i = 0; i < ground->rows; i++)
            caps[i] = fmin(caps[i], reference_between(goal, i, ground, picks[count]));
        for (size_t row = 0; row < choices; row++)
            covered[row] = covered[row] || are_equal(goal, row, picks[count]);
    }
    return count;
}

const exemplar_info *assert_evaluates(const exemplar_matrix *ground,
                                      const exemplar_options *options, const exemplar_sets *sets,
                                      size_t step, double tolerance)
{
    exemplar_problem *problem = new_problem(ground, options);
    double *values = scratch(sets->count, sizeof *values),
           *losses = scratch(sets->count, sizeof *losses);
    ASSERT_OK(exemplar_evaluate(problem, sets, values, losses));
    const objective goal = objective_of(ground, options);
    for (size_t j = (sets->count - 1) % step; j < sets->count; j += step) {
        const score expected = reference_score(&goal, sets, j);
        assert_near(values[j], expected.value, tolerance * fabs(expected.value), "value", j);
        assert_near(losses[j], expected.loss, tolerance * expected.loss, "loss", j);
    }
    return exemplar_problem_info(problem);
}

const exemplar_info *assert_evaluates_at_once(const exemplar_matrix *ground,
                                              const exemplar_options *options,
                                              const exemplar_sets *sets)
{
    const exemplar_info *info = assert_evaluates(ground, options, sets, 1, variant_promise());
    ck_assert_uint_eq(info->direct_sets + info->host_sets, 0);
    return info;
}

const exemplar_result *select_with(exemplar_problem *problem, exemplar_select_options options)
{
    exemplar_result *result;
    options.size = sizeof options;
    ASSERT_OK(exemplar_select(problem, &options, &result));
    return keep_result(result);
}

void assert_selects(const exemplar_matrix *ground, const exemplar_options *options, size_t k,
                    exemplar_optimizer optimizer)
{
    const objective goal = objective_of(ground, options);
    size_t *picks = scratch(k, sizeof *picks);
    const size_t count = reference_greedy(&goal, k, picks);
    const score expected = reference_score_of_rows(&goal, picks, count);
    const exemplar_result *result = select_with(
        new_problem(ground, options), (exemplar_select_options){.k = k, .optimizer = optimizer});
    for (size_t j = 0; j < count && j < result->count; j++)
        assert_near((double)result->rows[j], (double)picks[j], 0, "pick", j);
    ck_assert_uint_eq(result->count, count);
    assert_near(result->loss, expected.loss, 1e-12 * expected.loss, "loss", 0);
    assert_near(result->value, expected.value, 1e-12 * fabs(expected.value), "value", 0);
    ck_assert_double_le(result->loss_bound, result->loss);
}
