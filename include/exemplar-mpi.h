/* libexemplar-mpi: a problem whose ground rows are spread over MPI ranks. Once it is made, the
 * calls of exemplar.h work on it, and give the answer that one process would.
 *
 * SPDX-License-Identifier: MIT */
#ifndef EXEMPLAR_MPI_H
#define EXEMPLAR_MPI_H

#include "exemplar.h"

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As exemplar_problem_new(), for the ranks of `communicator`; each pays for its own `rows` alone.
 * The ground set is the rows of all ranks, in the order of the ranks. A rank may have none, but its
 * matrix still gives the common columns and type.
 *
 * This call, and every later one on the problem or its summaries, is collective: all ranks make it,
 * with the same arguments. All then get the same answer, or the same failure and message. Row
 * numbers count the rows of all ranks. Only these are a rank's own:
 *   - `rows`, and the weights, groups, labels and distances that go with them;
 *   - which outputs are NULL;
 *   - the device, the kernel, the threads and the progress callback.
 *
 * With the device "auto" or "opencl", the ranks on one machine take its best devices in turn. One
 * rank's callback cancels a call on all, and a cancelled selection hands out the first rank's best
 * answer on all. The library duplicates the communicator, and calls MPI only on the calling thread.
 * Free the problem on all ranks, before MPI_Finalize().
 *
 * Threads need MPI_THREAD_FUNNELED or more from MPI_Init_thread(). With less, the default is one
 * thread, and a note says so. */
EXEMPLAR_API exemplar_status exemplar_mpi_problem_new(
    exemplar_problem **problem, MPI_Comm communicator, const exemplar_matrix *rows,
    const exemplar_options *options /* or NULL */);

#ifdef __cplusplus
}
#endif

#endif
