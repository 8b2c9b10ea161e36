/* Lists of the candidates that lie within a radius of ground rows. Each pair in them has been
 * measured in double precision. A list from an exact search has all such candidates, and one from
 * the cells may lack a few.
 *
 * All those pairs may be as many as n x n. So a row with many candidates gets its list only by
 * chance, and then stands for others like it. The caller asks again for the rows that are still not
 * covered. Every rank has all the lists, and all call these functions together. */
#ifndef EXM_GRAPH_WITHIN_H
#define EXM_GRAPH_WITHIN_H

#include "base/random.h"
#include "objective/problem/problem.h"

typedef struct {
    const uint32_t *candidates; /* their positions, the nearest first */
    const double *distances;
    uint32_t length;  /* without a list, the row most likely has at least so many */
    float stands_for; /* so many rows like it, itself included; 0 if it has no list */
} exm_within_list;

typedef struct {
    exemplar_problem *problem;
    const exemplar_graph *given; /* the caller's graph, or NULL */
    double radius;               /* in the ground set's units */
    const size_t *candidates;    /* rising */
    size_t count;
    exm_random random;

    uint32_t *positions; /* for each row that a member may be: among those, or EXM_NOBODY */
    bool *is_crowded;    /* for each candidate: it lies among rows whose first lists were full */
    size_t rows;         /* of all ranks; the next four have an element for each */
    double *weights;
    exm_within_list *lists;
    bool *is_exact;    /* what is known of the row comes from an exact search */
    float *neighbours; /* about how far its nearest other row is, in the units of entries */
    exm_arena arena;
} exm_within;

/* Fills in the rest of one that has its first fields. No row has a list yet. Free its arena whether
 * or not this succeeds. */
exemplar_status exm_within_open(exm_within *within);

enum { EXM_UNWANTED, EXM_WANTED, EXM_REQUIRED /* it is not left to chance */ };

typedef struct {
    const uint8_t *wishes; /* one of those three for each row */
    bool is_exact;         /* the search is exact, and replaces what the cells have found */
    size_t room;           /* about how many entries it may add */
    size_t sample;         /* it looks at about so many of the rows; 0: at all */
    size_t length;         /* of the first lists that are searched for; 0: the usual */
} exm_within_request;

/* Gives lists to some of the wanted rows that have none, and to one at least. Those that have one
 * stand only for themselves from now on. An exact search gives the same lists on every device. */
exemplar_status exm_within_add(exm_within *within, exm_within_request request);

static inline bool exm_has_list(const exm_within *within, size_t row)
{
    return within->lists[row].stands_for > 0;
}

#endif
