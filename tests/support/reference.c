/* The definitions, as plain loops. */
#include "reference.h"

static const double *row_of(const exemplar_matrix *matrix, size_t row)
{
    return numbers_of(matrix) + row * matrix->columns;
}

static double weight_of(const objective *goal, size_t row)
{
    return goal->weights ? goal->weights[row] : 1;
}

objective objective_of(const exemplar_matrix *ground, const exemplar_options *options)
{
    objective goal = {ground, options->weights, NULL};
    if (options->e0 == EXEMPLAR_E0_NONE)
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
    double sum = 0;
    for (size_t c = 0; c < columns; c++)
        sum += (a[c] - b[c]) * (a[c] - b[c]);
    return sum;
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
            const double distance = reference_distance(
                row_of(ground, i), row_of(source, sets->rows ? sets->rows[m] : m), ground->columns);
            least = distance < least ? distance : least;
        }
        const double cap =
            goal->e0 ? reference_distance(row_of(ground, i), goal->e0, ground->columns) : 0;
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
        const double distance =
            reference_distance(row_of(ground, i), row_of(ground, row), ground->columns);
        sum += (long double)weight_of(goal, i) * (distance < caps[i] ? distance : caps[i]);
    }
    return sum;
}

size_t reference_greedy(const objective *goal, size_t k, size_t *picks)
{
    const exemplar_matrix *ground = goal->ground;
    double *caps = scratch(ground->rows, sizeof *caps);
    bool *covered = scratch(ground->rows, sizeof *covered);
    for (size_t i = 0; i < ground->rows; i++)
        caps[i] =
            goal->e0 ? reference_distance(row_of(ground, i), goal->e0, ground->columns) : INFINITY;
    size_t count = 0;
    while (count < k && reference_score_of_rows(goal, picks, count).loss > 0) {
        long double least = INFINITY;
        /* Sums that differ by no more than their own rounding are a tie. */
        for (size_t row = 0; row < ground->rows; row++) {
            const long double sum = covered[row] ? INFINITY : sum_with(goal, caps, row);
            if (sum < least * (1 - 1e-15L)) {
                least = sum;
                picks[count] = row;
            }
        }
        for (size_t i = 0; i < ground->rows; i++) {
            const double distance = reference_distance(
                row_of(ground, i), row_of(ground, picks[count]), ground->columns);
            caps[i] = fmin(caps[i], distance);
            covered[i] = covered[i] || distance == 0;
        }
        count++;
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

void assert_selects(const exemplar_matrix *ground, const exemplar_options *options, size_t k,
                    exemplar_optimizer optimizer)
{
    const objective goal = objective_of(ground, options);
    size_t *picks = scratch(k, sizeof *picks);
    const size_t count = reference_greedy(&goal, k, picks);
    const score expected = reference_score_of_rows(&goal, picks, count);
    exemplar_result *result;
    ASSERT_OK(exemplar_select(
        new_problem(ground, options),
        &(exemplar_select_options){sizeof(exemplar_select_options), k, optimizer}, &result));
    for (size_t j = 0; j < count && j < result->count; j++)
        assert_near((double)result->rows[j], (double)picks[j], 0, "pick", j);
    ck_assert_uint_eq(result->count, count);
    assert_near(result->loss, expected.loss, 1e-12 * expected.loss, "loss", 0);
    assert_near(result->value, expected.value, 1e-12 * fabs(expected.value), "value", 0);
    exemplar_result_free(result);
}
