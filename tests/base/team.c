/* The host's threads, in single loops and in a team, and the ledger that they share. */
#include "base/memory.h"
#include "base/parallel.h"
#include "support/data.h"

#include <unistd.h>

enum { THREADS = 4, TASKS = 50, LOOPS = 3000 };

typedef struct {
    unsigned threads; /* of the loop under way */
    _Atomic int runs[TASKS], busy[THREADS], faults, by_helpers;
    exm_arena arenas[THREADS];
} tally;

static void run_task(void *context, size_t task, unsigned thread)
{
    tally *own = context;
    own->faults += thread >= own->threads || own->busy[thread]++ > 0;
    own->runs[task]++;
    own->by_helpers += thread > 0;
    own->busy[thread]--;
}

static void take_and_wait(void *context, size_t task, unsigned thread)
{
    tally *own = context;
    exm_take(&own->arenas[thread], 1000, 1);
    usleep(1000);
    run_task(context, task, thread);
}

/* The pause sends the helpers to sleep, and the slow tasks the leader. */
static void run_loops(void *context)
{
    tally *own = context;
    for (unsigned loop = 1; loop < LOOPS; loop++) {
        own->threads = 1 + loop % THREADS;
        exm_parallel(own->threads, TASKS, run_task, own);
        own->faults += own->runs[loop % TASKS] != (int)loop;
    }
    usleep(20000);
    own->by_helpers = 0;
    own->threads = THREADS;
    exm_parallel(THREADS, TASKS, take_and_wait, own);
}

START_TEST(each_task_runs_once_and_counts_in_the_callers_ledger)
{
    for (int in_team = 0; in_team < 2; in_team++) {
        tally own = {0};
        exm_ledger ledger = {0};
        exm_ledger_begin(&ledger);
        exm_in_team(in_team ? exm_threads(THREADS) : 1, run_loops, &own);
        exm_ledger_use(NULL);
        ck_assert_int_eq(own.faults, 0);
        ck_assert(own.by_helpers > 0 || exm_threads(THREADS) == 1);
        for (size_t task = 0; task < TASKS; task++)
            ck_assert_int_eq(own.runs[task], LOOPS);
        for (size_t thread = 0; thread < THREADS; thread++)
            exm_arena_free(&own.arenas[thread]);
        ck_assert(ledger.used == 0 && ledger.peak >= (size_t)1000 * TASKS);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {{each_task_runs_once_and_counts_in_the_callers_ledger, ONCE}};
    return run_tests(cases, LENGTH(cases));
}
