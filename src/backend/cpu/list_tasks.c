/* Lists the tasks of a job, and runs them in launches. */
#include "backend/cpu/list_tasks.h"

#include "base/parallel.h"

enum { TASK_QUERIES = 4096 };

#define LAUNCH_WORK 4e9 /* multiply-adds for each thread between two progress reports */

typedef struct {
    exm_list_worker worker;
    const exm_list_part *tasks;
    atomic_bool has_fault;
} launch;

/* Returns how many there are. `tasks` may be NULL. */
static size_t list_tasks(const exm_list_job *job, size_t step, exm_list_part *tasks)
{
    size_t count = 0;
    for (size_t set = 0; set < job->sets->count; set++) {
        const size_t all = exm_set_size(job->sets, set) > 0 ? exm_searcher_count(job, set) : 0;
        for (size_t first = 0; first < all; first += step, count++)
            if (tasks)
                tasks[count] = (exm_list_part){set, first, min_size(step, all - first)};
    }
    return count;
}

static void run_task(void *context, size_t task, unsigned thread)
{
    launch *work = context;
    if (!work->worker.run(work->worker.context, &work->tasks[task], thread))
        work->has_fault = true;
}

exemplar_status exm_run_list_tasks(const exm_list_job *job, exm_list_worker worker,
                                   unsigned threads)
{
    const size_t by_time = to_size(LAUNCH_WORK / EXM_DENSE_SET / worker.pair_work);
    const size_t by_balance =
        job->searchers.queries ? TASK_QUERIES : job->queries.count * job->sets->count / threads / 4;
    const size_t step =
                     clamp_size(min_size(by_time, by_balance), worker.least_queries, TASK_QUERIES),
                 count = list_tasks(job, step, NULL);
    EXM_SCRATCH(scratch);
    exm_list_part *tasks = exm_take(&scratch, count, sizeof *tasks);
    EXM_TRY(scratch.status);
    list_tasks(job, step, tasks);
    for (size_t first = 0, end = 0; first < count; first = end) {
        EXM_TRY(exm_progress_report(job->progress, (double)first / (double)count));
        for (double launched = 0;
             end < count && (end < first + threads || launched < LAUNCH_WORK * threads); end++)
            launched += worker.pair_work * (double)tasks[end].count *
                        (double)exm_set_size(job->sets, tasks[end].set);
        launch work = {worker, tasks + first};
        exm_parallel(threads, end - first, run_task, &work);
        if (work.has_fault)
            return exm_refuse_listed_distance();
    }
    return EXEMPLAR_OK;
}
