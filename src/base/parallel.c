/* The library's one OpenMP loop. Tasks are dealt out as threads come free, and a forked child gets
 * working threads too. */
#include "base/parallel.h"

#include "base/sizes.h"

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <unistd.h>

typedef struct {
    unsigned threads;
    size_t tasks;
    exm_task run;
    void *context;
} loop;

static pid_t loaded_in;

/* Noted at load time, because the program may use OpenMP itself before it forks. */
__attribute__((constructor)) static void note_process(void)
{
    loaded_in = getpid();
}

static void *run_threads(void *argument)
{
    const loop *work = argument;
#pragma omp parallel for schedule(dynamic) num_threads(work->threads)
    for (size_t task = 0; task < work->tasks; task++)
        work->run(work->context, task, (unsigned)omp_get_thread_num());
    return NULL;
}

/* GNU OpenMP keeps a team for each thread that starts one, and after a fork waits for ever for that
 * team's lost members. A new thread has no team yet, so a child starts its loops from one. */
static bool run_in_parallel(loop *work)
{
    if (getpid() == loaded_in) {
        run_threads(work);
        return true;
    }
    pthread_t leader;
    if (pthread_create(&leader, NULL, run_threads, work) != 0)
        return false;
    pthread_join(leader, NULL);
    return true;
}
#endif

unsigned exm_threads(unsigned requested)
{
#ifdef _OPENMP
    const size_t threads = requested ? requested : (size_t)omp_get_max_threads();
    return (unsigned)clamp_size(threads, 1, EXM_MOST_THREADS);
#else
    (void)requested;
    return 1;
#endif
}

void exm_parallel(unsigned threads, size_t tasks, exm_task run, void *context)
{
#ifdef _OPENMP
    if (threads > 1 && tasks > 1 && run_in_parallel(&(loop){threads, tasks, run, context}))
        return;
#else
    (void)threads;
#endif
    for (size_t task = 0; task < tasks; task++)
        run(context, task, 0);
}
