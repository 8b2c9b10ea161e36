/* The share of the CPU time of "graph --refine" that lies outside parallel loops, which limits what
 * more cores can gain. The linker sends the library's loops through here.
 *
 *     serial FILE.npy K */
#include "base/parallel.h"
#include "workload.h"

#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker fixes these
 * names. */
void __real_exm_parallel(unsigned threads, size_t tasks, exm_task run, void *context);
void __wrap_exm_parallel(unsigned threads, size_t tasks, exm_task run, void *context);
void __wrap_exm_in_parts(unsigned threads, size_t count, size_t step, exm_part run, void *context);

static _Atomic int64_t in_tasks;
static int64_t in_loops; /* of the calling thread, with its waits */
static _Thread_local bool is_in_task;

static int64_t nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

typedef struct {
    exm_task run;
    exm_part run_part;
    void *context;
    size_t count, step;
} loop;

static void time_task(void *context, size_t task, unsigned thread)
{
    const loop *own = context;
    const int64_t start = nanoseconds();
    const size_t end = (task + 1) * own->step;
    const bool is_nested = is_in_task;
    is_in_task = true;
    if (own->run)
        own->run(own->context, task, thread);
    else
        own->run_part(own->context, task * own->step, end < own->count ? end : own->count, thread);
    is_in_task = is_nested;
    in_tasks += is_nested ? 0 : nanoseconds() - start;
}

/* A loop that has one task or one thread counts as serial. */
static void time_loop(unsigned threads, size_t tasks, loop own)
{
    const int64_t start = nanoseconds(), before = in_tasks;
    __real_exm_parallel(threads, tasks, time_task, &own);
    if (!is_in_task && threads > 1 && tasks > 1)
        in_loops += nanoseconds() - start;
    else if (!is_in_task)
        in_tasks = before;
}

void __wrap_exm_parallel(unsigned threads, size_t tasks, exm_task run, void *context)
{
    time_loop(threads, tasks, (loop){run, NULL, context});
}

void __wrap_exm_in_parts(unsigned threads, size_t count, size_t step, exm_part run, void *context)
{
    time_loop(threads, (count + step - 1) / step, (loop){NULL, run, context, count, step});
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: serial FILE.npy K\n", stderr);
        return 2;
    }
    const exemplar_matrix ground = read_npy(argv[1]);
    const exemplar_options options = {sizeof options, "cpu", .e0 = EXEMPLAR_E0_NONE,
                                      .lend_ground = 1};
    const exemplar_select_options selection = {sizeof selection, strtoul(argv[2], NULL, 10),
                                               EXEMPLAR_OPTIMIZER_GRAPH, 1};
    exemplar_problem *problem;
    exemplar_result *result;
    const int64_t start = nanoseconds();
    insist(exemplar_problem_new(&problem, &ground, &options));
    insist(exemplar_select(problem, &selection, &result));
    const double outside = (double)(nanoseconds() - start - in_loops);
    printf("%.4f\n", outside / (outside + (double)in_tasks));
    exemplar_result_free(result);
    exemplar_problem_free(problem);
    free((void *)ground.data);
    return 0;
}
