/* Ranks that each hold a slice of the ground rows, and run the same code in step. Whatever steers
 * that code must be the same on all of them, so it comes from one of these exchanges. A team of
 * NULL is a process alone, for which they change nothing.
 *
 * Every exchange starts with a vote. A rank that fails just returns, up to exm_team_finish(), and
 * its vote there reaches the others at their next exchange. From then on, until they too finish,
 * each exchange does nothing and gives that failure, or else the rank's own number. So there is one
 * rule: between its own failure and exm_team_agree(), a rank starts no exchange. */
#ifndef EXM_TEAM_H
#define EXM_TEAM_H

#include "core/error.h"
#include "core/total.h"
#include "team/link.h"

typedef struct exm_team exm_team;

/* If it fails, it does so on all ranks. */
exemplar_status exm_team_new(exm_team **team, const exm_link *link);
void exm_team_free(exm_team *team);

const exm_link *exm_team_link(const exm_team *team);

/* Gives the status of the first rank that has failed, and its message. */
exemplar_status exm_team_agree(exm_team *team, exemplar_status status);

/* The same, at the end of a public call. The team then starts afresh. */
exemplar_status exm_team_finish(exm_team *team, exemplar_status status);

/* Fails unless these bytes are the same on all ranks. */
exemplar_status exm_team_compare(exm_team *team, const void *bytes, size_t count, const char *what);

double exm_team_most(exm_team *team, double number);

static inline bool exm_team_any(exm_team *team, bool own)
{
    return exm_team_most(team, own) > 0;
}

static inline bool exm_team_all(exm_team *team, bool own)
{
    return !exm_team_any(team, !own);
}

/* Returns the sum of the counts of the ranks before this one, and gives that of all. */
size_t exm_team_before(exm_team *team, size_t count, size_t *all);

/* Each rank has `own` items in their place, after those of the ranks before it, and gets the rest.
 */
exemplar_status exm_team_gather(exm_team *team, void *items, size_t item_bytes, size_t own);

/* These leave each rank with the sums over all. Only totals come out the same however the rows are
 * split. */
exemplar_status exm_team_add(exm_team *team, double *numbers, size_t count);
exemplar_status exm_team_add_totals(exm_team *team, exm_total *totals, size_t count);
double exm_team_sum(exm_team *team, exm_total total);

#endif
