/* Turns scores and opening costs into bonuses, which are in the units of a mean distance, and turns
 * the outcome back. */
#include "optimize/search/bonuses.h"

#include "base/error.h"
#include "ground/draw.h"
#include "objective/distances/nearest.h"
#include "objective/row_distances.h"

#include <math.h>

/* One standard deviation of the mean score is by default worth this share of a random loss. */
#define DEFAULT_SHARE 0.05

/* The random loss is taken on so many rows. */
enum { MEASURED_ROWS = 1024 };

typedef struct {
    double least, mean, deviation;
} spread;

/* The numbers are taken relative to the largest, so that their squares do not overflow. */
static spread spread_of(const double *numbers, exm_row_list rows)
{
    spread own = {INFINITY};
    double largest = DBL_MIN, squares = 0;
    for (size_t j = 0; j < rows.count; j++) {
        const double number = numbers[exm_listed_row(&rows, j)];
        own.least = fmin(own.least, number);
        own.mean += number / (double)rows.count;
        largest = fmax(largest, fabs(number));
    }
    bool differs = false;
    for (size_t j = 0; j < rows.count; j++) {
        const double number = numbers[exm_listed_row(&rows, j)];
        squares += pow(number / largest - own.mean / largest, 2);
        differs = differs || number != own.least;
    }
    own.deviation = differs ? largest * sqrt(squares / (double)rows.count) : 0;
    return own;
}

/* A budget is taken to buy candidates of the mean cost. */
static double expected_count(const exemplar_select_options *options, size_t k, exm_row_list rows)
{
    const double bought =
        options->costs ? options->budget / spread_of(options->costs, rows).mean : INFINITY;
    return fmax(fmin(fmin(bought, (double)rows.count), k ? (double)k : INFINITY), 1);
}

/* Rows that none of the members can serve are left out. */
static exemplar_status measure_sample(exemplar_problem *problem, const exemplar_sets *members,
                                      exm_random *random, exm_draw *draw, double *loss)
{
    const exm_ground *ground = &problem->ground;
    EXM_SCRATCH(scratch);
    exm_sets sets;
    exm_pair *pairs = exm_take(&scratch, ground->rows, sizeof *pairs);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_sets_open(&sets, members, ground, problem->setup.threads, &scratch));
    EXM_TRY(exm_draw_rows(draw, ground, NULL, NULL, MEASURED_ROWS, random));
    exm_progress_aim(problem->progress, 0);
    EXM_TRY(exm_find_nearest(problem, &sets, (exm_row_list){draw->rows, 0, draw->count}, 1, pairs));

    exm_total sums[2] = {{0}};
    for (size_t j = 0; j < draw->count; j++)
        if (pairs[draw->rows[j]].first <= ground->metric.finite_limit) {
            total_add_weighted(&sums[0], draw->weights[j], pairs[draw->rows[j]].first);
            total_add(&sums[1], draw->weights[j]);
        }
    EXM_TRY(exm_sum_totals(problem, sums, 2));
    *loss = exm_ground_unscale(ground, total_value(sums[0]) / fmax(total_value(sums[1]), DBL_MIN));
    return EXEMPLAR_OK;
}

exemplar_status exm_find_score_weight(exemplar_problem *problem,
                                      const exemplar_select_options *options, double *weight)
{
    const size_t choices = options->from ? options->from->rows : exm_choices(&problem->ground);
    const exm_row_list all = options->candidate_count && options->candidates
                                 ? (exm_row_list){options->candidates, 0, options->candidate_count}
                                 : (exm_row_list){.count = choices};
    const size_t count = (size_t)expected_count(options, options->k, all);
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, all.count, sizeof *rows);
    EXM_TRY(scratch.status);

    exm_random random = {options->seed};
    for (size_t j = 0; j < all.count; j++)
        rows[j] = exm_listed_row(&all, j);
    for (size_t j = 0; j < count && j < all.count; j++) {
        const size_t drawn = j + (size_t)exm_random_below(&random, all.count - j),
                     row = rows[drawn];
        rows[drawn] = rows[j];
        rows[j] = row;
    }
    const exemplar_sets members = {
        .count = sort_distinct(rows, count), .rows = rows, .vectors = options->from};
    exm_draw draw = {0};
    double loss = 0;
    /* It takes little time, and there would be no answer to give yet. */
    const exm_progress before = exm_progress_hold(problem->progress);
    const exemplar_status status = measure_sample(problem, &members, &random, &draw, &loss);
    *problem->progress = before;
    exm_arena_free(&draw.arena);
    const double deviation = spread_of(options->scores, all).deviation;
    *weight = deviation > 0 ? fmin(DEFAULT_SHARE * loss / deviation, DBL_MAX) : 0;
    return status;
}

/* With a count, the scores may be taken from any base, and from the least no bonus is negative.
 * With a budget, a pick raises the mean score only if its own is above that. */
static void take_scores(const exm_selection *selection, double *bonuses)
{
    const exemplar_select_options *options = selection->options;
    const exm_limit *limit = &selection->limit;
    const exm_ground *ground = &selection->problem->ground;
    const exm_row_list all = {selection->pool.rows, 0,
                              selection->pool.count + selection->pool.initial_count};
    const spread scores = spread_of(options->scores, all);
    const double base = limit->costs ? scores.mean : scores.least,
                 factor = ldexp(*options->score_weight, ground->metric.exponent) /
                          expected_count(options, limit->k - limit->given, all);
    for (size_t row = 0; row < exm_choices(ground); row++)
        bonuses[row] = factor * (options->scores[row] - base);
    for (size_t j = 0; j < limit->given; j++)
        bonuses[options->initial[j]] = 0;
}

static double callers_weight(const exm_ground *ground)
{
    return ldexp(ground->total_weight, -ground->weight_exponent);
}

exemplar_status exm_set_bonuses(exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    const exm_ground *ground = &selection->problem->ground;
    exm_limit *limit = &selection->limit;
    if (!options->opening_costs && (!options->scores || options->radius))
        return EXEMPLAR_OK;

    const size_t choices = exm_choices(ground);
    double *bonuses = limit->bonuses ? (double *)limit->bonuses
                                     : exm_take(&selection->arena, choices, sizeof *bonuses),
           best = 0;
    EXM_TRY(selection->arena.status);
    limit->bonuses = bonuses;
    if (options->scores)
        take_scores(selection, bonuses);
    for (size_t row = 0; row < choices; row++) {
        if (options->opening_costs)
            bonuses[row] = -ldexp(options->opening_costs[row] / callers_weight(ground),
                                  ground->metric.exponent);
        if (!(fabs(bonuses[row]) * exm_entry_unit(ground) < 0x1p900))
            return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                            "the %s are too large beside the dissimilarities for double precision",
                            options->scores ? "weighted scores" : "opening costs");
        best = fmax(best, bonuses[row]);
    }
    selection->total_bound = -best * (double)(limit->k - limit->given);
    return EXEMPLAR_OK;
}

void exm_describe_bonuses(const exm_selection *selection, exemplar_result *result)
{
    const exemplar_select_options *options = selection->options;
    const exm_ground *ground = &selection->problem->ground;
    const size_t given = selection->limit.given, count = result->count - given;
    for (size_t j = given; options->scores && j < result->count; j++)
        result->score += options->scores[result->rows[j]] / (double)count;
    if (!selection->limit.bonuses)
        return;

    const double total = exm_total_of(selection, &selection->solution),
                 bound = fmin(selection->total_bound, total),
                 slack = ldexp(total - bound, -ground->metric.exponent);
    result->loss_bound = isfinite(result->loss) ? fmax(result->loss - slack, 0) : 0;
    if (options->scores) {
        result->score_weight = *options->score_weight;
        result->total = result->loss - result->score_weight * result->score;
        result->total_bound = fmin(result->total - slack, DBL_MAX);
        return;
    }
    const double costs = exm_sum_at(options->opening_costs, result->rows, result->count);
    result->total = result->loss * callers_weight(ground) + costs;
    result->total_bound =
        fmin(ldexp(bound, -ground->metric.exponent) * callers_weight(ground), result->total);
}
