/* Runs tasks on the host's cores. No other file knows OpenMP's threads, and without OpenMP the
 * tasks run in order. */
#ifndef EXM_BASE_PARALLEL_H
#define EXM_BASE_PARALLEL_H

#include <stddef.h>

enum { EXM_MOST_THREADS = 256 };

/* No two tasks that run at once have the same `thread`, which is below the count asked for. */
typedef void (*exm_task)(void *context, size_t task, unsigned thread);

/* The number of threads to use for a request, where 0 asks for one on each core. */
unsigned exm_threads(unsigned requested);

void exm_parallel(unsigned threads, size_t tasks, exm_task run, void *context);

/* Runs a loop over so many items in parts of up to `step`, each of which is a task. */
typedef void (*exm_part)(void *context, size_t first, size_t end, unsigned thread);

void exm_in_parts(unsigned threads, size_t count, size_t step, exm_part run, void *context);

/* Runs the function on the calling thread, while so many threads in all stand ready for its loops.
 * Short loops then keep their speed on a machine that other programs use too. */
void exm_in_team(unsigned threads, void (*run)(void *context), void *context);

#endif
