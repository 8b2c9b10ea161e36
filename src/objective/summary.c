/* A growing solution. All that it keeps is one cap for each ground row. */
#include "base/memory.h"
#include "objective/evaluate.h"
#include "objective/problem/exact.h"

#include <stdlib.h>
#include <string.h>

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
    EXM_SCRATCH(scratch);
    exm_sets sets;
    EXM_TRY(exm_sets_open(&sets, members, &problem->ground, problem->setup.threads, &scratch));
    /* A copy, so that a cancelled call changes nothing. */
    exm_nearest nearest = {exm_caps_copy(&problem->ground, current_caps(summary), &scratch)};
    double *values = summary->caps.values;
    EXM_TRY(scratch.status);
    EXM_TRY(exm_exact_lower(problem, &sets, &nearest));
    if (nearest.members == 0)
        return EXEMPLAR_OK;
    if (!values && !(values = exm_allocate(problem->ground.rows, sizeof(double))))
        return EXEMPLAR_ERROR_MEMORY;
    summary->caps.values = memcpy(values, nearest.distances, problem->ground.rows * sizeof(double));
    exm_caps_changed(problem, &summary->caps);
    return EXEMPLAR_OK;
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
