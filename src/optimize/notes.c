/* Tells the user why a selection stopped. Each note is drawn from the result itself, so it is true
 * whatever the goal, the limit and the source were. */
#include "optimize/notes.h"

#include "optimize/cover/stages.h"
#include "optimize/search/limit.h"

static void explain_end(const exm_notes *notes, const exemplar_select_options *options,
                        const exemplar_result *result)
{
    const bool is_short = result->count < options->k && !options->costs && !options->radius &&
                          !options->opening_costs;
    if (result->stopped == EXEMPLAR_STOPPED_TIME && is_short)
        exm_note(notes,
                 "stopped at %zu of %zu exemplars, as time ran out (raise the time limit, or use "
                 "--optimizer graph)",
                 result->count, options->k);
    else if (result->stopped == EXEMPLAR_STOPPED_TIME)
        exm_note(notes, "the time limit has passed, so this is the best answer so far");
    else if (is_short)
        exm_note(notes, "stopped at %zu of %zu exemplars, as %s", result->count, options->k,
                 result->loss > 0
                     ? "every candidate is an exemplar, or equal to one"
                     : "no more rows are distinct among those with a weight, and the loss is 0");
    else if (result->stopped == EXEMPLAR_STOPPED_STALLED && options->gap > 0)
        exm_note(notes,
                 "stopped at a gap of %.2g%%, as neither the answer nor the bound moved any more",
                 100 * result->gap);
}

/* Where the gains are not known, an empty cluster tells. A first exemplar is needed in any case, as
 * is one for each group. */
static void note_idle_exemplars(const exm_notes *notes, const exemplar_select_options *options,
                                const exemplar_result *result)
{
    size_t idle = 0;
    for (size_t j = max_size(options->groups ? 0 : options->initial_count + options->start_count,
                             !options->given);
         j < result->count; j++)
        idle += options->groups || isnan(result->gains[j]) ? result->sizes[j] == 0
                                                           : result->gains[j] == 0;
    if (idle > 0 && exm_picks_beyond_nearest(options))
        exm_note(
            notes,
            "%zu of the %zu exemplars %s the nearest of no row; once each row has its nearest, "
            "the picks give it a second near one, and then a third",
            idle, result->count, idle == 1 ? "is" : "are");
    else if (idle > 0 && !options->scores && !exm_has_capacities(options))
        exm_note(notes,
                 "%zu of the %zu exemplars %s nothing, as no row with a weight is nearer to %s "
                 "than to e0 or another exemplar",
                 idle, result->count, idle == 1 ? "gains" : "gain", idle == 1 ? "it" : "them");
}

static void explain_cover(const exemplar_problem *problem, const exemplar_select_options *options,
                          const exemplar_result *result)
{
    const exm_notes *notes = &problem->setup.notes;
    const exm_traits *traits = problem->ground.metric.traits;
    if (exm_is_squared(traits->formula) && !exm_is(traits, EXM_OF_DIRECTIONS) &&
        *options->radius > 0)
        exm_note(notes,
                 "the metric is sqeuclidean, so the radius is a squared distance: %g stands for a "
                 "distance of %.6g",
                 *options->radius, sqrt(*options->radius));
    if (result->stopped == EXEMPLAR_STOPPED_TIME)
        return;
    if (result->count < options->k && !options->costs)
        exm_note(notes, "stopped at %zu of %zu exemplars, as %s", result->count, options->k,
                 exm_covers_enough(options, result->covered)
                     ? "they cover enough"
                     : "no other candidate would cover more");
    if (options->apart && !exm_has_limit(options) && result->gap == 1)
        exm_note(notes, "some rows are not covered, as their candidates are too near to exemplars");
    if (options->apart && !result->apart_exact)
        exm_note(notes,
                 "two exemplars may be within the radius where the graph has missed their pair%s",
                 options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH ? " (--certify checks all)" : "");
}

void exm_explain_result(const exemplar_problem *problem, const exemplar_select_options *options,
                        const exemplar_result *result)
{
    const exm_notes *notes = &problem->setup.notes;
    if (result->stopped == EXEMPLAR_STOPPED_CANCELLED)
        return;
    explain_end(notes, options, result);
    if (options->radius)
        explain_cover(problem, options, result);
    else
        note_idle_exemplars(notes, options, result);
    if (options->scores && !options->radius)
        exm_note(notes,
                 "the exemplars' mean score is %.6g and the loss %.6g, at a score weight of %.6g "
                 "(a higher weight gives up more loss for score)",
                 result->score, result->loss, result->score_weight);
    if (options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH)
        exm_note_overdraft(problem);
}
