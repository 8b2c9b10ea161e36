/* Runs tasks on OpenMP's threads. A loop by itself is one parallel region, which ends when every
 * thread has reached its barrier. If another program holds one of the cores, that takes a time
 * slice of the scheduler. So work with thousands of short loops runs in a team: one region for all
 * of them, in which the leader waits only for tasks that another thread has already begun. */
#include "base/parallel.h"

#include "base/clock.h"
#include "base/ledger.h"
#include "base/sizes.h"

static void run_task(exm_task run, void *context, size_t task, unsigned thread)
{
    exm_ledger *ledger = exm_current_ledger();
    if (ledger)
        exm_pages_stand_in(&ledger->pages);
    run(context, task, thread);
}

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <unistd.h>

/* In seconds, how long a helper looks for the next loop, and the leader for the end of this one,
 * before they sleep. A helper yields its core to anything else that can run in the meantime. */
#define HELPER_PATIENCE 2e-3
#define LEADER_PATIENCE 2e-4

typedef struct {
    unsigned threads;
    size_t tasks;
    exm_task run;
    void *context;
    exm_ledger *ledger;
    _Atomic size_t next; /* the first task that no thread has taken */
} loop;

typedef struct {
    _Atomic(loop *) open;     /* the loop that helpers may join, or NULL */
    _Atomic size_t loops;     /* how many have been opened; the end of the team counts as one */
    _Atomic unsigned helping; /* the helpers that may be reading `open` */
    _Atomic unsigned sleepers;
    atomic_bool leader_sleeps, has_ended;
    pthread_mutex_t lock;
    pthread_cond_t opened, finished;
} team;

static pid_t loaded_in;
static _Thread_local team *led_team;

/* Noted at load time, because the program may use OpenMP itself before it forks. */
__attribute__((constructor)) static void note_process(void)
{
    loaded_in = getpid();
}

static void take_tasks(loop *work, unsigned thread)
{
    exm_ledger *before = exm_ledger_use(work->ledger);
    for (size_t task; thread < work->threads && (task = work->next++) < work->tasks;)
        run_task(work->run, work->context, task, thread);
    exm_ledger_use(before);
}

static void wake(team *own, pthread_cond_t *condition)
{
    pthread_mutex_lock(&own->lock);
    pthread_cond_broadcast(condition);
    pthread_mutex_unlock(&own->lock);
}

static void await_loop(team *own, size_t seen)
{
    for (const double end = exm_seconds() + HELPER_PATIENCE; exm_seconds() < end; sched_yield())
        if (own->loops != seen)
            return;
    pthread_mutex_lock(&own->lock);
    for (own->sleepers++; own->loops == seen;)
        pthread_cond_wait(&own->opened, &own->lock);
    own->sleepers--;
    pthread_mutex_unlock(&own->lock);
}

static void help(team *own, unsigned thread)
{
    for (size_t seen = own->loops; !own->has_ended; seen = own->loops) {
        own->helping++;
        loop *work = own->open;
        if (work)
            take_tasks(work, thread);
        if (--own->helping == 0 && own->leader_sleeps)
            wake(own, &own->finished);
        await_loop(own, seen);
    }
}

static void announce(team *own)
{
    own->loops++;
    if (own->sleepers > 0)
        wake(own, &own->opened);
}

static void await_helpers(team *own)
{
    for (const double end = exm_seconds() + LEADER_PATIENCE; exm_seconds() < end;)
        if (own->helping == 0)
            return;
    pthread_mutex_lock(&own->lock);
    for (own->leader_sleeps = true; own->helping > 0;)
        pthread_cond_wait(&own->finished, &own->lock);
    own->leader_sleeps = false;
    pthread_mutex_unlock(&own->lock);
}

static void lead(team *own, loop *work)
{
    led_team = NULL;
    own->open = work;
    announce(own);
    take_tasks(work, 0);
    own->open = NULL;
    await_helpers(own);
    led_team = own;
}

static void *run_region(void *argument)
{
    loop *work = argument;
#pragma omp parallel num_threads(work->threads)
    take_tasks(work, (unsigned)omp_get_thread_num());
    return NULL;
}

/* GNU OpenMP keeps threads for each thread that starts a region, and after a fork waits for ever
 * for those that are lost. A new thread has none yet, so a child starts its loops from one. */
static bool run_in_parallel(loop *work)
{
    pthread_t starter;
    if (getpid() != loaded_in)
        return pthread_create(&starter, NULL, run_region, work) == 0 &&
               pthread_join(starter, NULL) == 0;
    if (led_team)
        lead(led_team, work);
    else
        run_region(work);
    return true;
}

static void run_team(unsigned threads, void (*run)(void *context), void *context)
{
    team own = {.lock = PTHREAD_MUTEX_INITIALIZER,
                .opened = PTHREAD_COND_INITIALIZER,
                .finished = PTHREAD_COND_INITIALIZER};
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() > 0) {
        help(&own, (unsigned)omp_get_thread_num());
    } else {
        led_team = &own;
        run(context);
        led_team = NULL;
        own.has_ended = true;
        announce(&own);
    }
    pthread_cond_destroy(&own.opened);
    pthread_cond_destroy(&own.finished);
    pthread_mutex_destroy(&own.lock);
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
    if (threads > 1 && tasks > 1 &&
        run_in_parallel(&(loop){threads, tasks, run, context, exm_current_ledger()}))
        return;
#else
    (void)threads;
#endif
    for (size_t task = 0; task < tasks; task++)
        run_task(run, context, task, 0);
}

typedef struct {
    size_t count, step;
    exm_part run;
    void *context;
} parts;

static void run_part(void *context, size_t task, unsigned thread)
{
    const parts *work = context;
    work->run(work->context, task * work->step, min_size((task + 1) * work->step, work->count),
              thread);
}

void exm_in_parts(unsigned threads, size_t count, size_t step, exm_part run, void *context)
{
    exm_parallel(threads, divide_up(count, step), run_part, &(parts){count, step, run, context});
}

void exm_in_team(unsigned threads, void (*run)(void *context), void *context)
{
#ifdef _OPENMP
    if (threads > 1 && !led_team && getpid() == loaded_in) {
        run_team(threads, run, context);
        return;
    }
#else
    (void)threads;
#endif
    run(context);
}
