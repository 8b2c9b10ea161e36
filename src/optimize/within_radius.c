/* The goal of covering rows within a radius. An answer that covers more of the share asked for is
 * the better, and then one with fewer exemplars. */
#include "graph/labels.h"
#include "objective/result.h"
#include "objective/row_distances.h"
#include "optimize/cover/apart.h"
#include "optimize/cover/stages.h"
#include "optimize/goals.h"
#include "optimize/graph/stages.h"
#include "optimize/graph/state.h"

/* A row's list has its nearest exemplar but for a rare miss, so a small check will do. */
enum { CHECKED_ROWS = 128 };

static double radius_of(const exm_selection *selection)
{
    return exm_ground_scale(&selection->problem->ground, *selection->options->radius);
}

static double share_that_counts(const exm_selection *selection, const exm_solution *solution)
{
    const double covered = exm_share_within(solution, radius_of(selection));
    return exm_covers_enough(selection->options, covered) ? 1 : covered;
}

static bool is_better(const exm_selection *selection, const exm_solution *other)
{
    const exm_solution *best = &selection->solution;
    const double reached = share_that_counts(selection, other),
                 before = share_that_counts(selection, best);
    if (reached != before)
        return reached > before;
    if (other->nearest.members != best->nearest.members || !selection->options->scores)
        return other->nearest.members < best->nearest.members;
    const double *scores = selection->options->scores;
    return exm_sum_at(scores, other->rows, other->nearest.members) >
           exm_sum_at(scores, best->rows, best->nearest.members);
}

static exemplar_status label(exm_selection *selection, exm_solution *made)
{
    const exm_cover_state *state = exm_cover_state_of(selection);
    const exm_row_list exemplars = {selection->proposal.rows, 0, selection->proposal.count};
    if (!state || selection->graph || exemplars.count <= EXM_MOST_EXACT_LABELS)
        return selection->source->label(selection, made);
    EXM_SCRATCH(scratch);
    uint32_t *hints = exm_take(&scratch, state->cover.within.rows, sizeof *hints);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_cover_hint(&state->cover, exemplars, false, hints));
    return selection->source == &exm_graphs
               ? exm_label_approximately(made, exemplars.rows, exemplars.count, hints, CHECKED_ROWS,
                                         (exm_random){~selection->options->seed})
               : exm_label_by_hints(made, exemplars.rows, exemplars.count, hints);
}

/* A row counts from the earliest exemplar in its list, and without a list from its own. */
static exemplar_status describe_coverage(const exm_selection *selection, exemplar_result *made)
{
    const exm_cover_state *state = exm_cover_state_of(selection);
    const exm_solution *answer = &selection->solution;
    const exm_ground *ground = &selection->problem->ground;
    const double radius = radius_of(selection);
    double *coverage = (double *)made->coverage;
    EXM_SCRATCH(scratch);
    uint32_t *hints = exm_take(&scratch, ground->all_rows, sizeof *hints);
    size_t *firsts = exm_take(&scratch, ground->rows, sizeof *firsts);
    EXM_TRY(scratch.status);
    if (state)
        EXM_TRY(exm_cover_hint(&state->cover, (exm_row_list){answer->rows, 0, made->count}, true,
                               hints));
    for (size_t i = 0; i < ground->rows; i++)
        firsts[i] = !exm_is_within(answer, i, radius) ? EXEMPLAR_UNSERVED
                    : state ? min_size(answer->nearest.labels[i], hints[ground->first_row + i])
                            : answer->nearest.labels[i];
    EXM_TRY(exm_ground_weigh_clusters(ground, answer->nearest.distances, firsts, made->count,
                                      coverage));
    for (size_t j = 1; j < made->count; j++)
        coverage[j] += coverage[j - 1];
    const double all = coverage[made->count - 1];
    for (size_t j = 0; all > 0 && j < made->count; j++)
        coverage[j] = coverage[j] / all * made->covered;
    return EXEMPLAR_OK;
}

static bool is_uncoverable(const exm_within *within, size_t row)
{
    return exm_has_list(within, row) && within->lists[row].length == 0 &&
           within->weights[row] > 0 && (within->is_exact[row] || within->given);
}

static bool has_covered_all_it_can(const exm_selection *selection, const exemplar_result *made)
{
    const exm_within *within = &exm_cover_state_of(selection)->cover.within;
    const exm_ground *ground = &selection->problem->ground;
    double missed = 0;
    for (size_t i = 0; i < ground->rows; i++)
        missed += exm_weight(ground, i) > 0 &&
                  !exm_is_within(&selection->solution, i, within->radius) &&
                  !is_uncoverable(within, ground->first_row + i);
    exm_sum_counts(selection->problem, &missed, 1);
    return missed == 0 || exm_covers_enough(selection->options, made->covered);
}

static exemplar_status describe(const exm_selection *selection, exemplar_result *made)
{
    const exm_cover_state *state = exm_cover_state_of(selection);
    const exm_within *within = state ? &state->cover.within : &(exm_within){0};
    const exm_solution *answer = &selection->solution;
    const exm_ground *ground = &selection->problem->ground;
    size_t uncoverable = 0;
    for (size_t row = 0; row < within->rows; row++)
        uncoverable += is_uncoverable(within, row);
    EXM_TRY(exm_result_add_cover(made, made->count, ground->rows, uncoverable));
    for (size_t row = 0; row < within->rows; row++)
        if (is_uncoverable(within, row))
            ((size_t *)made->uncoverable)[made->uncoverable_count++] = row;
    const double unit = selection->graph ? 1 : exm_entry_unit(ground);
    for (size_t i = 0; i < ground->rows; i++) {
        const double neighbour = state ? within->neighbours[ground->first_row + i] : INFINITY;
        ((double *)made->neighbour_distances)[i] =
            neighbour < INFINITY ? exm_ground_unscale(ground, neighbour / unit) : NAN;
    }
    made->covered = exm_share_within(answer, radius_of(selection));
    made->gap = state && has_covered_all_it_can(selection, made) ? 0 : 1;
    made->covered_bound = state ? fmax(state->covered_bound, made->covered) : 1;
    made->count_bound = state ? state->count_bound : 1;
    made->apart_exact =
        selection->options->apart &&
        (made->count == 1 ||
         (state &&
          exm_is_surely_apart(&state->cover, (exm_row_list){answer->rows, 0, made->count})));
    return describe_coverage(selection, made);
}

static void close_cover(exm_selection *selection)
{
    if (exm_cover_state_of(selection))
        exm_cover_close(&exm_cover_state_of(selection)->cover);
}

const exm_goal exm_within_radius_goal = {
    is_better, exm_cover_pick, exm_cover_improve, exm_cover_prove, label, describe, close_cover};
