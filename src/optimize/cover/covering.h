/* Some picks, and the rows that they cover. It sees only the rows that have lists, and those only
 * up to a radius of its own. A candidate's number is its position among those of the lists.
 *
 * Weights are whole numbers whose sum a double holds exactly, so no score ever drifts. */
#ifndef EXM_OPTIMIZE_COVER_COVERING_H
#define EXM_OPTIMIZE_COVER_COVERING_H

#include "graph/within.h"
#include "optimize/search/limit.h"

typedef struct {
    const exm_within *within;
    exm_limit limit; /* in the candidates' numbers */
    exm_picks picks;
    bool is_apart;     /* no pick may be within the radius of another */
    bool has_weights;  /* else every row with a weight counts alike */
    bool *is_excluded; /* for each candidate: it may stay, but not be picked */
    double
        *merits; /* NULL, or for each candidate a number from 0 to 1/2 that rises with its score */

    /* exm_covering_look() makes these. */
    uint32_t *lengths; /* for each row, how much of its list is within the radius */
    size_t *starts;    /* candidate c covers the rows listers[starts[c]] up to starts[c + 1] */
    uint32_t *listers;
    double *weights;
    double unit;       /* turns the ground set's weights into those */
    double coverable;  /* the weight of the rows that have a candidate */
    double last, next; /* the radius lies between these, and no pair of those rows does */
    bool is_whole;     /* every row with a weight has a list */

    /* These follow the picks. */
    uint32_t *times, *owners; /* for each row: how many cover it, and the XOR of their numbers */
    double *scores;           /* what a pick alone covers, or what another candidate would add */
    uint32_t *blocks;         /* for each candidate, above 0 if a pick is within its radius */
    uint32_t *open, *open_places; /* the coverable rows with a weight that are not covered */
    size_t open_count;
    double covered;
    exm_total left; /* of the budget */

    double needed;       /* so much weight is enough */
    uint64_t work, seen; /* the entries that have been read, and those at the last report */
    exm_arena arena;
} exm_covering;

/* Looks at the lists as they are now, up to that radius. Call it whenever they have changed. */
exemplar_status exm_covering_look(exm_covering *covering, double radius);

/* Call it after changing the picks or the weights directly. It takes out those picks, beyond the
 * fixed ones, that are not known to be apart from all before them. */
void exm_covering_recount(exm_covering *covering);

/* Covers a candidate's rows. The caller then adds it to the picks. */
void exm_cover_rows(exm_covering *covering, size_t candidate);

static inline void exm_covering_add(exm_covering *covering, size_t candidate)
{
    exm_cover_rows(covering, candidate);
    exm_picks_add(&covering->picks, candidate);
}

/* The last pick takes its place. */
void exm_covering_remove(exm_covering *covering, size_t pick);

static inline void exm_covering_swap(exm_covering *covering, size_t pick, size_t candidate)
{
    exm_covering_remove(covering, pick);
    exm_covering_add(covering, candidate);
    covering->picks.swaps++;
}

/* Whether a candidate may be picked at all. It needs a list to be known to be apart. */
static inline bool exm_is_eligible(const exm_covering *covering, size_t candidate)
{
    return !covering->is_excluded[candidate] && !exm_is_picked(&covering->picks, candidate) &&
           (!covering->is_apart ||
            exm_has_list(covering->within, covering->within->candidates[candidate]));
}

/* Whether an eligible candidate may take a pick's place. */
bool exm_may_replace(exm_covering *covering, size_t pick, size_t candidate);

static inline bool exm_has_enough(const exm_covering *covering)
{
    return covering->covered >= fmin(covering->needed, covering->coverable);
}

static inline size_t exm_covering_entries(const exm_covering *covering)
{
    return covering->starts[covering->within->count];
}

/* Minds the deadline, and lets the caller cancel, once for a few million entries. */
exemplar_status exm_covering_report(exm_covering *covering, double done);

#endif
