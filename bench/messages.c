/* Preloaded into a rank, this counts the messages of libexemplar-mpi through MPI's profiling
 * interface. At the end it prints them, and the rank's peak memory, as JSON on standard error. */
#include <mpi.h>
#include <stdio.h>
#include <sys/resource.h>

static long long calls, gathered, reduced; /* the last two in bytes */

static long long size_of(MPI_Datatype type)
{
    int bytes = 0;
    PMPI_Type_size(type, &bytes);
    return bytes;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own names.
int MPI_Allgatherv(const void *own, int count, MPI_Datatype own_type, void *all, const int counts[],
                   const int starts[], MPI_Datatype type, MPI_Comm ranks)
{
    int size = 0;
    PMPI_Comm_size(ranks, &size);
    calls++;
    for (int rank = 0; rank < size; rank++)
        gathered += counts[rank] * size_of(type);
    return PMPI_Allgatherv(own, count, own_type, all, counts, starts, type, ranks);
}

/* A broadcast of the same size follows each. */
int MPI_Reduce(const void *own, void *sums, int count, MPI_Datatype type, MPI_Op operation,
               int root, MPI_Comm ranks)
{
    calls += 2;
    reduced += count * size_of(type);
    return PMPI_Reduce(own, sums, count, type, operation, root, ranks);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

int MPI_Finalize(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    fprintf(stderr,
            "{\"calls\": %lld, \"gathered\": %lld, \"reduced\": %lld, \"mebibytes\": %ld}\n", calls,
            gathered, reduced, usage.ru_maxrss / 1024);
    return PMPI_Finalize();
}
