/* Opens and closes the back ends of a problem. */
#include "core/problem.h"
#include "team/backend.h"

static exemplar_status open_device(exemplar_problem *problem, exm_device_request request)
{
    if (problem->ground.rows == 0)
        return EXEMPLAR_OK;
    return exm_device_open(request, &problem->setup, &problem->backend, problem->note);
}

exemplar_status exm_problem_open(exemplar_problem *problem, exm_device_request request)
{
    EXM_TRY(open_device(problem, request));
    if (!problem->ground.team)
        return EXEMPLAR_OK;
    EXM_TRY(exm_team_settle(&problem->setup, problem->backend));
    return exm_team_wrap(&problem->setup, false, &problem->backend);
}

exemplar_status exm_problem_wake(exemplar_problem *problem)
{
    if (problem->backend)
        return EXEMPLAR_OK;
    exm_device_request request;
    EXM_TRY(exm_device_parse(problem->id, &request));
    EXM_TRY(open_device(problem, request));
    return problem->ground.team ? exm_team_wrap(&problem->setup, false, &problem->backend)
                                : EXEMPLAR_OK;
}

exemplar_status exm_problem_wake_host(exemplar_problem *problem)
{
    if (problem->host)
        return EXEMPLAR_OK;
    if (problem->ground.rows > 0)
        EXM_TRY(exm_device_open_exact(problem->id, &problem->setup, &problem->host));
    return problem->ground.team ? exm_team_wrap(&problem->setup, true, &problem->host)
                                : EXEMPLAR_OK;
}

void exm_problem_rest(exemplar_problem *problem)
{
    exm_backend_free(problem->backend);
    exm_backend_free(problem->host);
    problem->backend = problem->host = NULL;
}

exemplar_status exemplar_problem_set_memory_limit(exemplar_problem *problem, size_t bytes)
{
    EXM_TRY(exm_problem_enter(problem));
    const size_t before = problem->setup.memory_limit;
    problem->setup.memory_limit = bytes;
    exm_problem_rest(problem);
    exemplar_status status = exm_team_compare(problem->team, &bytes, sizeof bytes, "the limit");
    if (status == EXEMPLAR_OK)
        status = exm_team_agree(problem->team, exm_problem_wake(problem));
    if (status != EXEMPLAR_OK) {
        exm_problem_rest(problem);
        problem->setup.memory_limit = before;
    }
    return exm_problem_leave(problem, status);
}
