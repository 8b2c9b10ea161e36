/* Threads that stand in for MPI ranks. */
#ifndef TEST_RANKS_H
#define TEST_RANKS_H

#include "base/link.h"

enum { MOST_RANKS = 5 };

/* Runs the function on so many threads, each with its own link. It must not assert. */
void run_ranks(size_t count, void (*run)(void *context, const exm_link *link), void *context);

#endif
