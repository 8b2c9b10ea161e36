/* Gathers the tasks of cl/lists.cl, and launches them once they make enough work or their room runs
 * out. The host is then cutting the next tasks while the device runs the last. */
#ifndef EXM_BACKEND_OPENCL_LISTS_BATCH_H
#define EXM_BACKEND_OPENCL_LISTS_BATCH_H

#include "backend/opencl/lists/results.h"
#include "backend/opencl/lists/row_cache.h"
#include "backend/opencl/plan/list_plan.h"
#include "backend/opencl/state/kernel.h"

/* Some of a job's queries, or some of its members. Either may search or be searched. A member is
 * known by the number that the job gives it, and a query by its position plus `offset`. */
typedef struct {
    bool are_members;
    const uint32_t *positions; /* NULL: they follow each other */
    size_t first, count;
    size_t offset;
} exm_row_span;

static inline exm_row_span exm_subspan(exm_row_span span, size_t first, size_t most)
{
    span.first += first;
    span.count = min_size(minus(span.count, first), most);
    return span;
}

/* With their other commands, no more launches fit the events of one submission. */
enum { EXM_MOST_LAUNCHES = EXM_MOST_EVENTS - 2 * EXM_PARTS - 2 };

typedef struct {
    exm_opencl *opencl;
    const exm_list_job *job;
    exm_list_plan plan;
    exm_row_sender rows;
    exm_list_results results;
    exm_buffer pair_buffer, task_buffer;
    exm_kernel kernel;
    size_t task_queries, task_members; /* the most of one task */
    size_t near_step;                  /* as in cl/lists_gpu.cl */
    double pair_work;
    double searched, all_searched; /* pairs of rows, for the progress */

    cl_uint2 *pairs;
    cl_uint4 *tasks;
    size_t pair_count, task_count;
    struct {
        size_t first_task;
        bool may_repeat;
    } launches[EXM_MOST_LAUNCHES];
    size_t launch_count;
    bool may_repeat, is_open; /* the second says that the last launch takes more tasks */
    double work;
} exm_list_batch;

/* Opens the kernel, and finds the size of a task that suits it. */
exemplar_status exm_batch_open(exm_list_batch *batch);

/* Makes the buffers of the plan. Call exm_batch_close() whether or not these two succeed. */
exemplar_status exm_batch_start(exm_list_batch *batch, exm_arena *arena);
void exm_batch_close(exm_list_batch *batch);

/* No list may be searched for twice between two of these calls. */
void exm_batch_next_round(exm_list_batch *batch, bool may_repeat);

/* Empties the device of rows or of lists, unless it has room for so many more. */
exemplar_status exm_batch_make_room(exm_list_batch *batch, size_t rows, size_t lists);

/* Offers the rows that are searched, at most `task_members`, to the lists of those that search. */
exemplar_status exm_batch_add(exm_list_batch *batch, exm_row_span searching, exm_row_span searched);

/* Submits the tasks so far. */
exemplar_status exm_batch_flush(exm_list_batch *batch);

#endif
