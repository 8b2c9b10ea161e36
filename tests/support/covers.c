/* Holds a cover to the textbook distances. No radius may be within rounding of one of those, unless
 * both are exact. */
#include "support/covers.h"

cover_case *new_cover_case(exemplar_matrix ground, exemplar_options options, double radius)
{
    cover_case *own = scratch(1, sizeof *own);
    *own = (cover_case){
        "the case", ground, options, {sizeof own->selection, .radius = &own->radius}, radius};
    own->goal = objective_of(&own->ground, &own->options);
    return own;
}

static double distance(const cover_case *own, size_t row, size_t member)
{
    return reference_between(&own->goal, row, &own->ground, member);
}

static double weight_of(const cover_case *own, size_t row)
{
    return own->options.weights ? own->options.weights[row] : 1;
}

static bool share_group(const cover_case *own, size_t row, size_t other)
{
    return !own->selection.groups || own->selection.groups[row] == own->selection.groups[other];
}

bool reference_covers(const cover_case *own, size_t row, size_t member)
{
    return share_group(own, row, member) && distance(own, row, member) <= own->radius;
}

double reference_covered(const cover_case *own, const size_t *exemplars, size_t count)
{
    double covered = 0, all = 0;
    for (size_t row = 0; row < own->ground.rows; row++) {
        size_t j = 0;
        while (j < count && !reference_covers(own, row, exemplars[j]))
            j++;
        covered += j < count ? weight_of(own, row) : 0;
        all += weight_of(own, row);
    }
    return covered / all;
}

static void assert_rows_are_sound(const cover_case *own, const exemplar_result *result)
{
    double covered = 0, all = 0, loss = 0;
    for (size_t row = 0; row < own->ground.rows; row++) {
        const size_t exemplar = result->rows[result->labels[row]];
        const double length = distance(own, row, exemplar);
        if (!share_group(own, row, exemplar) ||
            fabs(result->distances[row] - length) > 1e-6 * length + 1e-12)
            ck_abort_msg("%s: row %zu has a wrong label or distance", own->name, row);
        for (size_t j = 0;
             result->labels_exact && row % (1 + own->ground.rows / 200) == 0 && j < result->count;
             j++)
            if (share_group(own, row, result->rows[j]) &&
                distance(own, row, result->rows[j]) < length * (1 - 1e-6) - 1e-12)
                ck_abort_msg("%s: row %zu has a nearer exemplar", own->name, row);
        covered += length <= own->radius ? weight_of(own, row) : 0;
        loss += weight_of(own, row) * length;
        all += weight_of(own, row);
    }
    CASE_HOLDS(own, fabs(result->covered - covered / all) < 1e-12 &&
                        (result->covered == 1) == (covered == all));
    CASE_HOLDS(own, fabs(result->loss - loss / all) <= 1e-6 * result->loss + 1e-12);
    CASE_HOLDS(own, result->coverage[result->count - 1] == result->covered);
    CASE_HOLDS(own, result->covered_bound >= result->covered && result->covered_bound <= 1);
}

static bool is_among(size_t row, const size_t *rows, size_t count)
{
    while (count > 0 && rows[count - 1] != row)
        count--;
    return count > 0;
}

void assert_cover_is_sound(const cover_case *own, const exemplar_result *result)
{
    const exemplar_select_options *asked = &own->selection;
    CASE_HOLDS(own, result && result->count > 0 && (asked->k == 0 || result->count <= asked->k));
    double cost = 0;
    for (size_t j = 0; j < result->count; j++) {
        const size_t row = result->rows[j];
        const bool is_allowed = !asked->candidates ||
                                is_among(row, asked->candidates, asked->candidate_count) ||
                                is_among(row, asked->initial, asked->initial_count);
        if (!is_allowed || is_among(row, result->rows, j) ||
            (j > 0 && result->coverage[j] < result->coverage[j - 1] - 1e-12))
            ck_abort_msg("%s: exemplar %zu is wrong", own->name, j);
        for (size_t other = 0; result->apart_exact && other < result->count; other++)
            if (other != j && reference_covers(own, row, result->rows[other]))
                ck_abort_msg("%s: exemplars %zu and %zu are not apart", own->name, j, other);
        cost += asked->costs ? asked->costs[row] : 0;
    }
    CASE_HOLDS(own, cost <= asked->budget * (1 + 1e-12));
    for (size_t j = 0; j < asked->initial_count; j++)
        CASE_HOLDS(own, is_among(asked->initial[j], result->rows, result->count));
    assert_rows_are_sound(own, result);
}

const exemplar_result *sound_cover(const cover_case *own)
{
    const exemplar_result *result =
        select_with(new_problem(&own->ground, &own->options), own->selection);
    assert_cover_is_sound(own, result);
    CASE_HOLDS(own, !own->selection.apart == !result->apart_exact ||
                        own->selection.optimizer == EXEMPLAR_OPTIMIZER_GRAPH);
    return result;
}
