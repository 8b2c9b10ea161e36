/* Tells the user why a selection stopped. Each note is drawn from the result itself, so it is true
 * whatever the goal, the limit and the source were. */
#include "optimize/notes.h"

static void explain_end(const exm_notes *notes, const exemplar_select_options *options,
                        const exemplar_result *result)
{
    const bool is_short = result->count < options->k && !options->costs;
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
    for (size_t j =
             max_size(options->groups ? 0 : options->initial_count + options->start_count, 1);
         j < result->count; j++)
        idle += options->groups || isnan(result->gains[j]) ? result->sizes[j] == 0
                                                           : result->gains[j] == 0;
    if (idle > 0)
        exm_note(notes,
                 "%zu of the %zu exemplars %s nothing, as no row with a weight is nearer to %s "
                 "than to e0 or another exemplar",
                 idle, result->count, idle == 1 ? "gains" : "gain", idle == 1 ? "it" : "them");
}

void exm_explain_result(const exemplar_problem *problem, const exemplar_select_options *options,
                        const exemplar_result *result)
{
    const exm_notes *notes = &problem->setup.notes;
    if (result->stopped == EXEMPLAR_STOPPED_CANCELLED)
        return;
    explain_end(notes, options, result);
    note_idle_exemplars(notes, options, result);
    if (options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH)
        exm_note_overdraft(problem);
}
