/* A growing solution. All that it keeps is one cap for each ground row. */
#include "core/evaluate.h"
#include "core/exact.h"
#include "core/memory.h"

#include <stdlib.h>

struct exemplar_summary {
    exemplar_problem *problem;
    exm_caps caps; /* without values until a member is added */
};

static const exm_caps *current_caps(const exemplar_summary *summary)
{
    return summary->caps.values ? &summary->caps : &summary->problem->e0_caps;
}

exemplar_status exemplar_summary_new(exemplar_summary **summary, exemplar_problem *problem)
{
    if (!summary)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the new summary is NULL");
    *summary = NULL;
    if (!problem)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the problem is NULL");
    *summary = exm_allocate_zeros(1, sizeof **summary);
    if (!*summary)
        return EXEMPLAR_ERROR_MEMORY;
    (*summary)->problem = problem;
    return EXEMPLAR_OK;
}

static exemplar_status add(exemplar_summary *summary, const exemplar_sets *members)
{
    exemplar_problem *problem = summary->problem;
    exm_sets sets;
    EXM_TRY(exm_sets_open(&sets, members, &problem->ground, problem->setup.threads));
    /* A copy, so that a cancelled call changes nothing. */
    exm_nearest nearest = {.distances = exm_caps_copy(&problem->ground, current_caps(summary))};
    const exemplar_status status =
        nearest.distances ? exm_exact_nearest(problem, &sets, &nearest) : EXEMPLAR_ERROR_MEMORY;
    exm_sets_close(&sets);
    if (status == EXEMPLAR_OK && nearest.members > 0) {
        free(summary->caps.values);
        summary->caps.values = nearest.distances;
        exm_caps_changed(problem, &summary->caps);
    } else {
        free(nearest.distances);
    }
    return status;
}

exemplar_status exemplar_summary_add(exemplar_summary *summary, const exemplar_sets *members)
{
    if (!summary)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the summary is NULL");
    EXM_TRY(exm_problem_enter(summary->problem));
    return exm_problem_leave(summary->problem, add(summary, members));
}

exemplar_status exemplar_summary_gains(exemplar_summary *summary, const exemplar_sets *candidates,
                                       double *gains)
{
    if (!summary)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the summary is NULL");
    exemplar_problem *problem = summary->problem;
    EXM_TRY(exm_problem_enter(problem));
    if (!gains && candidates && candidates->count > 0)
        return exm_problem_leave(
            problem, EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the array for the gains is NULL"));
    const exm_caps *caps = current_caps(summary);
    return exm_problem_leave(problem,
                             exm_evaluate(problem, caps, caps->mean, candidates, gains, NULL));
}

void exemplar_summary_free(exemplar_summary *summary)
{
    if (summary)
        free(summary->caps.values);
    free(summary);
}
