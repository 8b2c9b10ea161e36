/* A graph is a sparse stand-in for a problem. Each of some ground rows lists its nearest
 * candidates, and each candidate knows the rows that list it. A gain, a pick or a swap then costs
 * about the length of a list. The lists may come from a search of cells, from an exact search or
 * from the caller. Every rank has the whole graph, unless it is spread as graph/across.h says. */
#ifndef EXM_GRAPH_GRAPH_H
#define EXM_GRAPH_GRAPH_H

#include "base/memory.h"
#include "base/ranks.h"
#include "base/sizes.h"
#include "data/entry.h"
#include "data/matrix.h"

#include <stdbool.h>

/* A row that no candidate of its list serves is somewhat farther from its exemplar than the last.
 */
#define EXM_BEYOND_THE_LIST 1.05F

typedef struct {
    exm_entry *entries; /* rising; their numbers are positions among the graph's candidates */
    uint32_t length;
    float radius; /* how far the row counts as being from every candidate that it does not list */
} exm_list;

typedef struct {
    size_t row_count;
    /* Ground rows; the next two have an element for each. They and the candidates are rising,
     * unless a search has numbered them by their cells. */
    const size_t *rows;
    float *weights;
    exm_list *lists;
    size_t count;
    const size_t *candidates;
    size_t *starts;      /* candidate c is listed by listers[starts[c]] up to starts[c + 1] */
    exm_entry *listers;  /* their numbers are positions among the rows */
    bool is_large;       /* it has room for EXM_LARGE_GRAPH entries, and ranks would spread it */
    exm_ranks *ranks;    /* NULL unless they have */
    exm_row_list own;    /* the rows whose lists this rank then has */
    const float *errors; /* NULL, or for each row the least distance that its list tells well */
} exm_graph;

enum { EXM_LARGE_GRAPH = 1 << 18 };

/* What each entry of a list takes, with the lister that mirrors it and the room to sort that. */
enum { EXM_ENTRY_BYTES = 2 * sizeof(exm_entry) + 4 };

/* Fills in the listers of a graph that has its lists. Each candidate's are in the order of the
 * rows. */
exemplar_status exm_graph_turn_round(exm_graph *graph, unsigned threads, exm_arena *arena);

/* For a loop that takes the rows in no order. */
static inline exm_list exm_list_of(const exm_graph *graph, size_t row)
{
    exm_touch(&graph->lists[row]);
    exm_touch(graph->lists[row].entries);
    return graph->lists[row];
}

/* The position of a ground row among some rising ones, or EXM_NOBODY. */
static inline uint32_t exm_position_of(size_t row, const size_t *rows, size_t count)
{
    const size_t *found = bsearch(&row, rows, count, sizeof row, compare_sizes);
    return found ? (uint32_t)(found - rows) : EXM_NOBODY;
}

#endif
