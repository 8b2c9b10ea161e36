/* Searches each row's nearest cell, then its other cells in both directions, and last the lists of
 * its nearest neighbours. One job does all three, so a device hands back only the finished lists.
 * Ranks need a job for each step, since they exchange their lists in between. */
#include "graph/descent.h"

#include "backend/cpu/merge.h"
#include "objective/distances/lists.h"

enum { ROWS_PER_EXCHANGE = 4096 };

/* Each rank has made offers to lists of all ranks, and every rank gets the least of them all. */
static exemplar_status merge_ranks(exm_ranks *ranks, exm_entry *lists, size_t count, size_t length)
{
    size_t all;
    const size_t rank = exm_ranks_before(ranks, 1, &all);
    EXM_SCRATCH(scratch);
    exm_entry *parts = exm_take(&scratch, all * ROWS_PER_EXCHANGE, length * sizeof *parts);
    EXM_TRY(scratch.status);
    for (size_t first = 0; first < count; first += ROWS_PER_EXCHANGE) {
        const size_t rows = min_size(ROWS_PER_EXCHANGE, count - first), entries = rows * length;
        exm_entry *own = lists + first * length;
        memcpy(parts + rank * entries, own, entries * sizeof *own);
        EXM_TRY(exm_ranks_gather(ranks, parts, sizeof *parts, entries));
        for (size_t at = 0; at < all * entries; at++)
            exm_offer_entry(own + at % entries / length * length, length, parts[at]);
    }
    return EXEMPLAR_OK;
}

/* `count` is that of all the lists. All of the job's rounds but the first are mutual. */
static exemplar_status run_in_steps(exemplar_problem *problem, const exm_list_job *job,
                                    size_t count, double until)
{
    exm_ranks *ranks = problem->ground.ranks;
    exm_list_job step = *job;
    step.searchers = exm_some_rounds(job->searchers, 0, 1);
    step.mutual_rounds = 0;
    step.searched = NULL;
    exm_progress_aim(problem->progress, until * 0.35);
    EXM_TRY(exm_run_lists(problem, &step));
    EXM_TRY(exm_ranks_gather(ranks, job->member_lists, job->length * sizeof(exm_entry),
                             job->queries.count));

    step.searchers = exm_some_rounds(job->searchers, 1, job->mutual_rounds);
    step.mutual_rounds = job->mutual_rounds;
    step.resumes = true;
    exm_progress_aim(problem->progress, until * 0.7);
    EXM_TRY(exm_run_lists(problem, &step));
    EXM_TRY(merge_ranks(ranks, job->member_lists, count, job->length));

    step.searchers.rounds = step.mutual_rounds = 0;
    step.searched = job->searched;
    exm_progress_aim(problem->progress, until);
    return step.searched ? exm_run_lists(problem, &step) : EXEMPLAR_OK;
}

exemplar_status exm_search_and_descend(exemplar_problem *problem, const exm_sets *rows,
                                       size_t members, size_t size, exm_search search,
                                       exm_random *random, exm_entry *lists)
{
    exm_ranks *ranks = problem->ground.ranks;
    const size_t count = rows->count;
    const exm_sets first = exm_sets_apart(rows, 0, members),
                   others = exm_sets_apart(rows, members, count - members);
    EXM_SCRATCH(scratch);
    exm_entry *nearest = exm_take(&scratch, count, EXM_HOMES * sizeof *nearest);
    EXM_TRY(scratch.status);
    exm_cells cells;
    exm_list_job job;
    EXM_TRY(exm_cells_build_around(&cells, problem, &first, size, nearest, random, &scratch));
    EXM_TRY(exm_cells_search(cells.centres, &others, EXM_PROBES / 2, EXM_HOMES,
                             nearest + members * EXM_HOMES, search.until / 5));
    EXM_TRY(exm_cells_job(&cells, rows, search.length, lists, &job, &scratch));
    job.member_lists = lists;
    job.probes = min_size(search.probes, EXM_HOMES);
    job.mutual_rounds = job.probes - 1;
    const exm_entry *own = nearest + exm_first_list(&job) * EXM_HOMES;
    job.searched = search.is_hasty ? NULL : own;
    EXM_TRY(exm_cells_find_searchers(&cells, &job, own, EXM_HOMES, job.probes, &scratch));
    exm_progress_aim(problem->progress, search.until);
    EXM_TRY(ranks ? run_in_steps(problem, &job, count, search.until)
                  : exm_run_lists(problem, &job));
    exm_finish_lists(problem, &job);
    return exm_ranks_gather(ranks, lists, search.length * sizeof *lists, job.queries.count);
}
