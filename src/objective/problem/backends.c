/* Opens and closes the back ends of a problem. A problem has its device's own and, when it needs
 * one, an exact one beside it; with ranks, each is wrapped. */
#include "backend/ranks/backend.h"
#include "objective/problem/problem.h"

#include <string.h>

static exemplar_status open_device(exemplar_problem *problem, exm_device_request request)
{
    if (problem->ground.rows == 0)
        return EXEMPLAR_OK;
    return exm_device_open(request, &problem->setup, &problem->backend, problem->text.note);
}

exemplar_status exm_problem_open(exemplar_problem *problem, exm_device_request request)
{
    EXM_TRY(open_device(problem, request));
    EXM_TRY(exm_ranks_settle(&problem->setup, problem->backend));
    return exm_ranks_wrap(&problem->setup, false, &problem->backend);
}

exemplar_status exm_problem_reopen(exemplar_problem *problem)
{
    if (problem->backend)
        return EXEMPLAR_OK;
    exm_device_request request;
    EXM_TRY(exm_device_parse(problem->text.id, &request));
    EXM_TRY(open_device(problem, request));
    return exm_ranks_wrap(&problem->setup, false, &problem->backend);
}

exemplar_status exm_backend_for(exemplar_problem *problem, exm_form form, exm_backend **backend)
{
    const bool is_own = form < EXM_FORM_HOST || problem->setup.common.fastest_form == EXM_FORM_HOST;
    if (is_own) {
        EXM_TRY(exm_problem_reopen(problem));
    } else if (!problem->host) {
        if (problem->ground.rows > 0)
            EXM_TRY(exm_device_open_exact(problem->text.id, &problem->setup, &problem->host));
        EXM_TRY(exm_ranks_wrap(&problem->setup, true, &problem->host));
    }
    *backend = is_own ? problem->backend : problem->host;
    return EXEMPLAR_OK;
}

exemplar_status exm_problem_batch(exemplar_problem *problem, size_t *batch)
{
    EXM_TRY(exm_problem_reopen(problem));
    *batch = problem->backend->batch;
    return EXEMPLAR_OK;
}

size_t exm_problem_room(const exemplar_problem *problem)
{
    const size_t reserved = (problem->backend ? problem->backend->reserved : 0) +
                            (problem->host ? problem->host->reserved : 0);
    const double own = (double)minus(exm_spare_bytes(&problem->setup), reserved);
    return to_size(-exm_ranks_max(problem->ground.ranks, -own));
}

size_t exm_problem_spare(const exemplar_problem *problem)
{
    return to_size(
        -exm_ranks_max(problem->ground.ranks, -(double)exm_spare_bytes(&problem->setup)));
}

void exm_note_overdraft(const exemplar_problem *problem)
{
    const exm_ledger *ledger = problem->setup.ledger;
    if (ledger->limit && ledger->peak > ledger->limit && strcmp(problem->text.id, "cpu") == 0)
        exm_note(&problem->setup.notes,
                 "the budget of %s could not be kept: with no cache, the rows and their "
                 "bookkeeping took %s",
                 exm_bytes((double)ledger->limit).text, exm_bytes((double)ledger->peak).text);
}

void exm_problem_yield_memory(exemplar_problem *problem)
{
    exm_backend_free(problem->backend);
    exm_backend_free(problem->host);
    problem->backend = problem->host = NULL;
}

exemplar_status exemplar_problem_set_memory_limit(exemplar_problem *problem, size_t bytes)
{
    EXM_TRY(exm_problem_enter(problem));
    const size_t before = problem->setup.memory_limit;
    problem->setup.memory_limit = problem->setup.ledger->limit = bytes;
    exm_problem_yield_memory(problem);
    exemplar_status status = exm_ranks_compare(problem->ranks, &bytes, sizeof bytes, "the limit");
    if (status == EXEMPLAR_OK)
        status = exm_ranks_agree(problem->ranks, exm_problem_reopen(problem));
    if (status == EXEMPLAR_OK)
        exm_ranks_settle_room(&problem->setup, problem->backend);
    if (status != EXEMPLAR_OK) {
        exm_problem_yield_memory(problem);
        problem->setup.memory_limit = problem->setup.ledger->limit = before;
    }
    return exm_problem_leave(problem, status);
}
