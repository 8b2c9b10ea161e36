/* Ranks that each hold a slice of the ground rows, and run the same code in step. Whatever steers
 * that code must be the same on all of them, so it comes from one of these exchanges. NULL stands
 * for a process alone, for which they change nothing.
 *
 * Every exchange starts with a vote. A rank that fails just returns, up to exm_ranks_finish(), and
 * its vote there reaches the others at their next exchange. From then on, until they too finish,
 * each exchange does nothing and gives that failure, or else the rank's own number. So there is one
 * rule: between its own failure and exm_ranks_agree(), a rank starts no exchange. */
#ifndef EXM_BASE_RANKS_H
#define EXM_BASE_RANKS_H

#include "base/error.h"
#include "base/link.h"
#include "base/total.h"

typedef struct exm_ranks exm_ranks;

/* If it fails, it does so on all ranks. */
exemplar_status exm_ranks_new(exm_ranks **ranks, const exm_link *link);
void exm_ranks_free(exm_ranks *ranks);

const exm_link *exm_ranks_link(const exm_ranks *ranks);

/* Gives the status of the first rank that has failed, and its message. */
exemplar_status exm_ranks_agree(exm_ranks *ranks, exemplar_status status);

/* The same, at the end of a public call. The ranks then start afresh. */
exemplar_status exm_ranks_finish(exm_ranks *ranks, exemplar_status status);

/* Fails unless these bytes are the same on all ranks. */
exemplar_status exm_ranks_compare(exm_ranks *ranks, const void *bytes, size_t count,
                                  const char *what);

double exm_ranks_max(exm_ranks *ranks, double number);

static inline bool exm_ranks_any(exm_ranks *ranks, bool own)
{
    return exm_ranks_max(ranks, own) > 0;
}

static inline bool exm_ranks_all(exm_ranks *ranks, bool own)
{
    return !exm_ranks_any(ranks, !own);
}

/* Returns the sum of the counts of the ranks before this one, and gives that of all. */
size_t exm_ranks_before(exm_ranks *ranks, size_t count, size_t *all);

/* Each rank has `own` items in their place, after those of the ranks before it, and gets the rest.
 */
exemplar_status exm_ranks_gather(exm_ranks *ranks, void *items, size_t item_bytes, size_t own);

/* These leave each rank with the sums over all. Only totals come out the same however the rows are
 * split. */
exemplar_status exm_ranks_add(exm_ranks *ranks, double *numbers, size_t count);
exemplar_status exm_ranks_add_totals(exm_ranks *ranks, exm_total *totals, size_t count);
double exm_ranks_sum(exm_ranks *ranks, exm_total total);

#endif
