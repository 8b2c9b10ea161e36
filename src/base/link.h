/* How ranks reach each other. libexemplar-mpi hands this to libexemplar, which thus needs no MPI.
 * It is private to the two, and they must be of one version. */
#ifndef EXM_BASE_LINK_H
#define EXM_BASE_LINK_H

#include "exemplar.h"

#include <stdbool.h>

typedef struct {
    const char *version;
    const char *trouble; /* NULL, or why there is no link */
    size_t rank, size;
    size_t local_rank, local_size; /* its place among the ranks on its machine, and their count */
    size_t sharers;                /* how many of those may run on its cores, itself included */
    bool forbids_threads;          /* MPI has granted less than MPI_THREAD_FUNNELED */

    /* All ranks call these together, and all get the same bytes. Rank r's items lie from starts[r]
     * to starts[r + 1]. */
    bool (*gather)(void *context, void *items, size_t item_bytes, const size_t *starts);
    bool (*add)(void *context, double *numbers, size_t count);
    void (*free)(void *context);
    void *context;
} exm_link;

/* As exemplar_problem_new(), for this rank's rows; without a link, it is that. Only if it succeeds
 * does the problem own the link's context. */
EXEMPLAR_API exemplar_status exemplar_private_share(exemplar_problem **problem,
                                                    const exemplar_matrix *rows,
                                                    const exemplar_options *options,
                                                    const exm_link *link);

#endif
