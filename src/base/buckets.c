/* A counting sort on several threads. Each run of items has counts of its own, and within a bucket
 * the runs follow each other in order. */
#include "base/buckets.h"

#include "base/parallel.h"
#include "base/sizes.h"

#include <string.h>

enum { LEAST_RUN = 4096, BUCKETS_PER_TASK = 4096 };

typedef struct {
    exm_bucket_pass *pass;
    void *context;
    size_t step, runs, stride;
    size_t *places; /* for each run, one for each bucket */
    size_t *starts;
    bool is_counting;
} sorting;

static void pass_run(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const sorting *work = context;
    size_t *places = work->places + first / work->step * work->stride;
    if (work->is_counting)
        memset(places, 0, work->stride * sizeof *places);
    work->pass(work->context, first, end, places, work->is_counting);
}

static void add_up(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const sorting *work = context;
    memset(work->starts + first + 1, 0, (end - first) * sizeof(size_t));
    for (size_t run = 0; run < work->runs; run++)
        for (size_t bucket = first; bucket < end; bucket++)
            work->starts[bucket + 1] += work->places[run * work->stride + bucket];
}

static void deal_out(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const sorting *work = context;
    for (size_t bucket = first; bucket < end; bucket++)
        for (size_t run = 0, next = work->starts[bucket]; run < work->runs; run++) {
            size_t *place = &work->places[run * work->stride + bucket];
            const size_t count = *place;
            *place = next;
            next += count;
        }
}

exemplar_status exm_sort_into_buckets(unsigned threads, size_t count, exm_bucket_pass *pass,
                                      void *context, size_t buckets, size_t *starts)
{
    /* The counts then take no more than a few numbers for each of the things. */
    const size_t step = max_size(divide_up(count, threads), max_size(LEAST_RUN, buckets / 4));
    sorting work = {pass, context, step, divide_up(count, step), round_up(buckets, 8),
                    NULL, starts,  true};
    EXM_SCRATCH(scratch);
    work.places = exm_take(&scratch, work.runs, work.stride * sizeof(size_t));
    EXM_TRY(scratch.status);
    exm_in_parts(threads, count, step, pass_run, &work);
    exm_in_parts(threads, buckets, BUCKETS_PER_TASK, add_up, &work);
    starts[0] = 0;
    for (size_t bucket = 0; bucket < buckets; bucket++)
        starts[bucket + 1] += starts[bucket];
    exm_in_parts(threads, buckets, BUCKETS_PER_TASK, deal_out, &work);
    work.is_counting = false;
    exm_in_parts(threads, count, step, pass_run, &work);
    return EXEMPLAR_OK;
}
