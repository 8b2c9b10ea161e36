/* Fills in the link between ranks, on a duplicate of the caller's MPI communicator. This is all of
 * libexemplar-mpi. */
#include "base/link.h"
#include "config.h"
#include "exemplar-mpi.h"

#include <limits.h>
#include <sched.h>
#include <stdlib.h>

typedef struct {
    MPI_Comm communicator;
    int rank, size;
    int *counts, *starts;
} channel;

static bool gather(void *context, void *items, size_t item_bytes, const size_t *starts)
{
    const channel *own = context;
    if (starts[own->size] > INT_MAX || item_bytes > INT_MAX)
        return false;
    for (int rank = 0; rank < own->size; rank++) {
        own->starts[rank] = (int)starts[rank];
        own->counts[rank] = (int)(starts[rank + 1] - starts[rank]);
    }
    /* With a type of its own, a message may pass 2 GiB. */
    MPI_Datatype item;
    if (MPI_Type_contiguous((int)item_bytes, MPI_BYTE, &item) != MPI_SUCCESS)
        return false;
    const bool done = MPI_Type_commit(&item) == MPI_SUCCESS &&
                      MPI_Allgatherv(MPI_IN_PLACE, 0, item, items, own->counts, own->starts, item,
                                     own->communicator) == MPI_SUCCESS;
    MPI_Type_free(&item);
    return done;
}

/* MPI_Allreduce() does not promise the same bits on every rank. */
static bool add(void *context, double *numbers, size_t count)
{
    enum { AT_ONCE = 1 << 24 };
    const channel *own = context;
    for (size_t first = 0; first < count; first += AT_ONCE) {
        const int step = count - first < AT_ONCE ? (int)(count - first) : AT_ONCE;
        double *part = numbers + first;
        if (MPI_Reduce(own->rank ? part : MPI_IN_PLACE, own->rank ? NULL : part, step, MPI_DOUBLE,
                       MPI_SUM, 0, own->communicator) != MPI_SUCCESS ||
            MPI_Bcast(part, step, MPI_DOUBLE, 0, own->communicator) != MPI_SUCCESS)
            return false;
    }
    return true;
}

static void free_channel(void *context)
{
    channel *own = context;
    int ended = 0;
    if (!own)
        return;
    if (MPI_Finalized(&ended) == MPI_SUCCESS && !ended && own->communicator != MPI_COMM_NULL)
        MPI_Comm_free(&own->communicator);
    free(own->counts);
    free(own->starts);
    free(own);
}

/* Counts the ranks on this machine that may run on any one of this rank's cores. */
static bool count_sharers(MPI_Comm machine, size_t *sharers)
{
    cpu_set_t cores;
    int users[CPU_SETSIZE];
    if (sched_getaffinity(0, sizeof cores, &cores) != 0)
        CPU_ZERO(&cores);
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        users[core] = CPU_ISSET(core, &cores) != 0;
    if (MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine) != MPI_SUCCESS)
        return false;
    *sharers = 1;
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &cores) && (size_t)users[core] > *sharers)
            *sharers = (size_t)users[core];
    return true;
}

static bool find_local_ranks(exm_link *link, MPI_Comm communicator)
{
    MPI_Comm machine;
    int local_rank = 0, local_size = 1;
    if (MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine) !=
        MPI_SUCCESS)
        return false;
    const bool done = MPI_Comm_rank(machine, &local_rank) == MPI_SUCCESS &&
                      MPI_Comm_size(machine, &local_size) == MPI_SUCCESS &&
                      count_sharers(machine, &link->sharers);
    MPI_Comm_free(&machine);
    link->local_rank = (size_t)local_rank;
    link->local_size = (size_t)local_size;
    return done;
}

static const char *check_communicator(MPI_Comm communicator)
{
    int started = 0, ended = 0, between = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended)
        return "MPI is not running (call MPI_Init first, and MPI_Finalize last)";
    if (communicator == MPI_COMM_NULL ||
        MPI_Comm_test_inter(communicator, &between) != MPI_SUCCESS || between)
        return "the communicator must be one of a single group of ranks, such as MPI_COMM_WORLD";
    return NULL;
}

/* Returns the link's trouble, which is the same on all ranks. */
static const char *open_link(exm_link *link, MPI_Comm communicator)
{
    int rank = 0, size = 1, granted = MPI_THREAD_SINGLE;
    MPI_Query_thread(&granted);
    link->forbids_threads = granted < MPI_THREAD_FUNNELED;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &size);
    link->rank = (size_t)rank;
    link->size = (size_t)size;
    channel *own = link->context = malloc(sizeof *own);
    if (own)
        *own = (channel){MPI_COMM_NULL, rank, size, calloc(link->size, sizeof(int)),
                         calloc(link->size, sizeof(int))};
    int ready = own && own->counts && own->starts;
    if (MPI_Allreduce(MPI_IN_PLACE, &ready, 1, MPI_INT, MPI_LAND, communicator) != MPI_SUCCESS ||
        !ready || !own || MPI_Comm_dup(communicator, &own->communicator) != MPI_SUCCESS ||
        !find_local_ranks(link, own->communicator))
        return "the communicator cannot be duplicated, for want of memory or as MPI failed";
    return NULL;
}

exemplar_status exemplar_mpi_problem_new(exemplar_problem **problem, MPI_Comm communicator,
                                         const exemplar_matrix *rows,
                                         const exemplar_options *options)
{
    exm_link link = {PACKAGE_VERSION, check_communicator(communicator), .gather = gather,
                     .add = add, .free = free_channel};
    if (!link.trouble)
        link.trouble = open_link(&link, communicator);
    const exemplar_status status = exemplar_private_share(problem, rows, options, &link);
    if (status != EXEMPLAR_OK)
        free_channel(link.context);
    return status;
}
