/* The operation `lists`. It brings the members of some sets into the lists of the queries that
 * search them. A list holds the nearest `length` entries so far, in rising order. It does not
 * depend on the order in which the members come, nor on the threads. */
#ifndef EXM_BACKEND_TABLE_LISTS_H
#define EXM_BACKEND_TABLE_LISTS_H

#include "base/progress.h"
#include "data/entry.h"
#include "ground/error_bound.h"
#include "ground/sets.h"

/* Which queries search which sets. They do so in rounds, and in a round no query searches two. The
 * nearest set comes first, since that leaves a list short enough to turn most other offers away. */
typedef struct {
    const uint32_t *queries; /* positions among the job's; NULL: every query searches every set */
    const size_t *starts;    /* those of set j in round r start at starts[j * stride + r] */
    size_t stride, rounds;
} exm_searchers;

/* A member lives in one of its nearest so many cells, unless all those are full. */
enum { EXM_HOMES = 4 };

/* In a descent, a query tries so many entries of the lists of so many of its nearest. */
enum { EXM_DESCENT_ENTRIES = 16, EXM_DESCENT_NEIGHBOURS = 12 };

typedef struct {
    const exm_matrix *matrix; /* of the queries, in the ground set's units */
    exm_row_list queries;
    const exm_sets *sets;
    const uint32_t *numbers; /* for each member of the sets, the number that its entries get */
    exm_searchers searchers;
    size_t length;
    exm_entry *lists;
    exm_progress *progress;
    /* If it is set, the queries are ground rows, and the distances keep to the worst-case error
     * bound of `form` in exm_list_scaling(). Else they are only as close as is cheap, and the same
     * on every back end. */
    bool is_bounded;
    exm_form form;
    bool resumes; /* the lists hold what an earlier job has found; else they are empty */

    /* The rest is for the ground set's codes, where the members have lists too. Those come in the
     * order of their numbers, and the lists of all other rows follow. The job's own are a run of
     * them all. */
    exm_entry *member_lists;
    size_t mutual_rounds; /* in the last so many, a member that searches is offered back */
    /* Unless this is NULL, a descent ends the job. It has EXM_HOMES entries for each query, of
     * which the first `probes` name the sets that the query has searched. A job that resumes has
     * either rounds or a descent. */
    const exm_entry *searched;
    size_t probes;
} exm_list_job;

/* Whether a job of that form gives a metric's sums over columns, in exm_list_scaling(), and leaves
 * its formula to the caller. Else it gives distances from double precision, times exm_entry_unit().
 */
static inline bool exm_lists_hold_sums(const exm_ground *ground, exm_form form)
{
    return exm_is_tiled(ground->metric.traits) &&
           ground->metric.traits->formula.finish != EXM_POLYNOMIAL && form < EXM_FORM_HOST;
}

/* The size of a set that every query searches. Its members then stay in a core's cache. */
enum { EXM_DENSE_SET = 1152 };

/* The searchers of so many rounds from the first. */
static inline exm_searchers exm_some_rounds(exm_searchers all, size_t first, size_t rounds)
{
    return (exm_searchers){all.queries, all.starts + first, all.stride, rounds};
}

static inline size_t exm_searcher_count(const exm_list_job *job, size_t set)
{
    const exm_searchers *own = &job->searchers;
    return own->queries
               ? own->starts[set * own->stride + own->rounds] - own->starts[set * own->stride]
               : job->queries.count;
}

/* The position among the queries of the set's i-th searcher. */
static inline size_t exm_searcher(const exm_list_job *job, size_t set, size_t i)
{
    const exm_searchers *own = &job->searchers;
    return own->queries ? own->queries[own->starts[set * own->stride] + i] : i;
}

/* The position of the job's first list among the members'. A query is the member whose number is
 * its position plus this, if there is such a member. */
static inline size_t exm_first_list(const exm_list_job *job)
{
    return job->member_lists ? (size_t)(job->lists - job->member_lists) / job->length : 0;
}

#endif
