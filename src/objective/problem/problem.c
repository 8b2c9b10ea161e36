/* Guards the public calls on a problem, and frees it. A call holds the problem's lock, and ends
 * with all ranks agreeing on its status. */
#include "objective/problem/problem.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void exemplar_problem_free(exemplar_problem *problem)
{
    if (!problem)
        return;
    exm_problem_yield_memory(problem);
    exm_arena_free(&problem->code_arena);
    exm_ground_free(&problem->ground);
    if (problem->ranks)
        exm_ranks_link(problem->ranks)->free(exm_ranks_link(problem->ranks)->context);
    exm_ranks_free(problem->ranks);
    pthread_mutex_destroy(&problem->lock);
    free(problem);
}

const exemplar_info *exemplar_problem_info(const exemplar_problem *problem)
{
    return problem ? &problem->info : NULL;
}

exemplar_status exm_problem_enter(exemplar_problem *problem)
{
    if (!problem)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the problem is NULL");
    if (problem->process == getpid()) {
        if (pthread_mutex_lock(&problem->lock) != 0)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "a progress callback may not use the problem that called it");
    } else if (pthread_mutex_trylock(&problem->lock) == 0) {
        problem->process = getpid();
    } else {
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "the problem was in use when this process forked (make a new one here)");
    }
    problem->info.chunks = problem->info.direct_sets = problem->info.host_sets = 0;
    problem->info.loss = problem->info.loss_bound = 0;
    problem->entered = exm_host_seconds(problem->setup.profile);
    problem->info.stage = NULL;
    problem->progress->name = &problem->info.stage;
    exm_progress_restart(problem->progress);
    problem->outer_ledger = exm_ledger_begin(problem->setup.ledger);
    return EXEMPLAR_OK;
}

exemplar_status exm_problem_leave(exemplar_problem *problem, exemplar_status status)
{
    /* The back end may have moved on to a smaller tile. */
    if (problem->backend && strcmp(problem->text.kernel, problem->backend->kernel) != 0)
        memcpy(problem->text.kernel, problem->backend->kernel, sizeof problem->text.kernel);
    exm_arena_free(&problem->code_arena);
    status = exm_ranks_finish(problem->ranks, status);
    if (status == EXEMPLAR_OK)
        exm_progress_finish(problem->progress);
    problem->setup.profile->host_seconds +=
        exm_host_seconds(problem->setup.profile) - problem->entered;
    exm_ledger_use(problem->outer_ledger);
    pthread_mutex_unlock(&problem->lock);
    return status;
}

exemplar_status exm_agree_on_ending(const exemplar_problem *problem, exemplar_status status)
{
    exm_ranks *ranks = problem->ground.ranks;
    status = exm_ranks_agree(ranks, status);
    if (status != EXEMPLAR_ERROR_CANCELLED)
        return status;
    exm_ranks_finish(ranks, status);
    problem->progress->is_late = exm_ranks_all(ranks, problem->progress->is_late);
    return status;
}

exemplar_status exm_share_first_rows(const exemplar_problem *problem, size_t *rows, size_t *count)
{
    exm_ranks *ranks = problem->ground.ranks;
    const size_t own = exm_ranks_link(ranks)->rank == 0 ? *count : 0;
    exm_ranks_before(ranks, own, count);
    return exm_ranks_gather(ranks, rows, sizeof *rows, own);
}

void exm_caps_changed(exemplar_problem *problem, exm_caps *caps)
{
    caps->mean = exm_ground_average(&problem->ground, caps->values);
    caps->earlier_stamp = 0;
    caps->highest_stamp = caps->stamp = ++problem->last_stamp;
}

double *exm_caps_copy(const exm_ground *ground, const exm_caps *caps, exm_arena *arena)
{
    double *copy = exm_take(arena, ground->rows, sizeof(double));
    for (size_t i = 0; copy && i < ground->rows; i++)
        copy[i] = caps && caps->values ? caps->values[i] : INFINITY;
    return copy;
}
