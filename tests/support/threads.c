/* A link through shared memory. */
#include "threads.h"

#include "config.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    pthread_barrier_t barrier;
    void *buffers[MOST_RANKS];
    void (*run)(void *context, const exm_link *link);
    void *context;
} meeting;

typedef struct {
    meeting *all;
    exm_link link;
} member;

static void show(const member *own, void *buffer)
{
    own->all->buffers[own->link.rank] = buffer;
    pthread_barrier_wait(&own->all->barrier);
}

static bool gather(void *context, void *items, size_t item_bytes, const size_t *starts)
{
    const member *own = context;
    show(own, items);
    for (size_t rank = 0; rank < own->link.size; rank++)
        if (rank != own->link.rank)
            memcpy((char *)items + starts[rank] * item_bytes,
                   (char *)own->all->buffers[rank] + starts[rank] * item_bytes,
                   (starts[rank + 1] - starts[rank]) * item_bytes);
    pthread_barrier_wait(&own->all->barrier);
    return true;
}

static bool add(void *context, double *numbers, size_t count)
{
    const member *own = context;
    show(own, numbers);
    for (size_t rank = 1; own->link.rank == 0 && rank < own->link.size; rank++)
        for (size_t i = 0; i < count; i++)
            numbers[i] += ((const double *)own->all->buffers[rank])[i];
    for (size_t rank = 1; own->link.rank == 0 && rank < own->link.size; rank++)
        memcpy(own->all->buffers[rank], numbers, count * sizeof *numbers);
    pthread_barrier_wait(&own->all->barrier);
    return true;
}

static void keep(void *context)
{
    (void)context;
}

static void *start(void *context)
{
    const member *own = context;
    own->all->run(own->all->context, &own->link);
    return NULL;
}

void run_ranks(size_t count, void (*run)(void *context, const exm_link *link), void *context)
{
    meeting all = {.run = run, .context = context};
    member members[MOST_RANKS];
    pthread_t threads[MOST_RANKS];
    pthread_barrier_init(&all.barrier, NULL, (unsigned)count);
    for (size_t rank = 0; rank < count; rank++) {
        members[rank] = (member){&all,
                                 {PACKAGE_VERSION, NULL, rank, count, rank, count, count,
                                  .gather = gather, add, keep, &members[rank]}};
        if (pthread_create(&threads[rank], NULL, start, &members[rank]) != 0)
            abort();
    }
    for (size_t rank = 0; rank < count; rank++)
        pthread_join(threads[rank], NULL);
    pthread_barrier_destroy(&all.barrier);
}
