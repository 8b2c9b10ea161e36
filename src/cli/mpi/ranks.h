/* Messages between the ranks of exemplar-mpi. All ranks call each function together, and all get
 * the same truth value. Rank 0 leads, and it alone prints. If MPI itself fails, it ends all ranks.
 */
#ifndef CLI_MPI_RANKS_H
#define CLI_MPI_RANKS_H

#include "cli/base/array.h"

size_t own_rank(void);
size_t count_ranks(void);

/* Whether all have succeeded. The complaint of the first that has not is printed. */
bool ranks_agree(bool succeeded);

/* Copies one rank's bytes to the same place on the others. */
void ranks_tell(size_t from, void *bytes, size_t count);

/* Gives the others a copy of the leader's elements, or NULL if it has NULL. They free it. */
bool ranks_share(void **elements, size_t *count, size_t size);

/* Returns the sum of the counts of the ranks before this one, and gives that of all. */
size_t ranks_before(size_t count, size_t *all);
size_t ranks_most(size_t count);

/* Each rank takes so many of the leader's elements, in turn, into an empty array. */
bool ranks_deal(const void *all, size_t count, size_t size, array *own);

/* Puts the elements of each rank in turn at the end of the leader's array. */
bool ranks_collect(const void *own, size_t count, size_t size, array *all);

/* Lays the ranks' bytes over the leader's. Each byte is 0 on all ranks but one. */
void ranks_overlay(void *bytes, size_t count);

#endif
