/* Cuts a job for `lists` into batches that fit a device, and a batch into the tasks of cl/lists.cl.
 * A batch holds a run of the sets, and each of their searchers once. It makes no OpenCL call. */
#ifndef EXM_BACKEND_OPENCL_OPERATIONS_LIST_BATCH_H
#define EXM_BACKEND_OPENCL_OPERATIONS_LIST_BATCH_H

#include "backend/table/backend.h"

/* The most that a batch may hold, each at least 1. `members` and `run` are multiples of `panel`. */
typedef struct {
    size_t queries, members;
    size_t searches;     /* a search is one query against one run of members */
    size_t run, panel;   /* the members of a run, and of a panel, with which a run starts */
    size_t tile_queries; /* those of one task */
} exm_batch_limits;

typedef struct {
    uint32_t first_searcher, searchers, first_member, members;
} exm_list_task;

/* Some members of one set, and some of its searchers. */
typedef struct {
    size_t first, count; /* among the members of all sets */
    size_t place;        /* among the batch's members */
    size_t searches;     /* of the batch, up to this run's last */
} exm_list_run;

typedef struct {
    const exm_list_job *job;
    exm_batch_limits limits;
    size_t set, member, searcher; /* where the next batch starts */

    uint32_t *queries; /* positions among the job's */
    size_t query_count, member_count, run_count, search_count;
    exm_list_run *runs;
    /* Tasks come in rounds, and the tasks of a round share no query. */
    exm_list_task *tasks;
    size_t task_count, round_count,
        *rounds;         /* round r has the tasks from rounds[r] up to rounds[r + 1] */
    uint32_t *searchers; /* the tasks' queries, as positions among the batch's */

    uint32_t *places; /* for each of the job's queries, its position in the batch, or EXM_NOBODY */
    uint32_t *turns;  /* for each query of the batch, its searches so far */
    uint32_t *search_queries, *search_rounds;
    exm_arena task_arena;
} exm_list_batch;

/* Takes its arrays from the arena. Free task_arena whether or not this succeeds. */
exemplar_status exm_list_batch_init(exm_list_batch *batch, const exm_list_job *job,
                                    exm_batch_limits limits, exm_arena *arena);

/* Moves on to the next batch. After the last comes one of no queries. */
exemplar_status exm_list_batch_next(exm_list_batch *batch);

#endif
