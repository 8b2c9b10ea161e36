/* Divides a job for `lists` among the host's threads. A task takes some of one set's searchers, and
 * between two progress reports the threads get a fixed amount of work. */
#ifndef EXM_BACKEND_CPU_LIST_TASKS_H
#define EXM_BACKEND_CPU_LIST_TASKS_H

#include "backend/table/backend.h"

#include <stdatomic.h>

typedef struct {
    size_t set, first, count; /* the last two are among the set's searchers */
} exm_list_part;

typedef struct {
    /* Returns false if a distance was not valid. */
    bool (*run)(void *context, const exm_list_part *part, unsigned thread);
    void *context;
    double pair_work;     /* what a distance costs, in multiply-adds */
    size_t least_queries; /* of a task */
} exm_list_worker;

exemplar_status exm_run_list_tasks(const exm_list_job *job, exm_list_worker worker,
                                   unsigned threads);

static inline exemplar_status exm_refuse_listed_distance(void)
{
    return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                    "the custom dissimilarity between two ground rows is negative or not finite "
                    "(the default optimizer names them)");
}

/* Several sets may be searched for one list at once, so each list has one of these locks. */
enum { EXM_LIST_LOCKS = 1 << 16 };

static inline atomic_bool *exm_lock_list(atomic_bool *locks, size_t list)
{
    atomic_bool *lock = &locks[list % EXM_LIST_LOCKS];
    while (atomic_exchange_explicit(lock, true, memory_order_acquire))
        continue;
    return lock;
}

static inline void exm_unlock_list(atomic_bool *lock)
{
    atomic_store_explicit(lock, false, memory_order_release);
}

#endif
