/* A sparse stand-in for a problem: each of some rows lists its nearest candidates, and each
 * candidate knows the rows that list it. A gain, a pick or a swap then costs about the length of a
 * list. Every rank has the whole graph, so the methods on it need no exchange. */
#ifndef EXM_GRAPH_GRAPH_H
#define EXM_GRAPH_GRAPH_H

#include "graph/cells.h"
#include "objective/solution.h"

/* The members of a cell, where lists are of the usual length. */
enum { EXM_CELL_SIZE = 250 };

/* A row that no candidate of its list serves is somewhat farther from its exemplar than the last.
 */
#define EXM_BEYOND_THE_LIST 1.05F

/* Rising ground rows, each with a weight and a cap. Caps are in the units of entries. */
typedef struct {
    size_t count, *rows;
    float *weights, *caps;
    float *e0_caps; /* as the caps were before any list lowered them */
} exm_graph_rows;

typedef struct {
    exemplar_problem *problem;
    exm_graph_rows rows;      /* a row that no pick in its list serves counts as at its cap */
    const size_t *candidates; /* rising ground rows; an entry's number is a position among them */
    size_t count, length;     /* of the candidates, and of a list */
    size_t probes;      /* the cells that a row searches; SIZE_MAX: all candidates, without cells */
    bool is_quiet;      /* threads work on it at once, so its methods make no progress reports */
    exm_entry *lists;   /* for each row, rising; the last places may be empty */
    size_t *starts;     /* candidate c is listed by listers[starts[c]] up to starts[c + 1] */
    exm_entry *listers; /* their numbers are positions among the rows */
    const size_t *offsets; /* where each list starts, if they differ in length */
} exm_graph;

/* Draws up to `size` of the rows that add to the solution's loss, with e0's caps. */
exemplar_status exm_graph_draw(exm_graph_rows *rows, const exm_solution *solution, size_t size,
                               exm_random *random, exm_arena *arena);

/* Fills in the lists of a graph that has its rows, candidates, length and probes. Each cap is
 * lowered to just above the last distance of its list. It reports progress up to the share `until`.
 */
exemplar_status exm_graph_build(exm_graph *graph, exm_random *random, double until,
                                exm_arena *arena);

/* Fills in the listers of a graph that has its lists. */
exemplar_status exm_graph_turn_round(exm_graph *graph, exm_arena *arena);

static inline const exm_entry *exm_list_of(const exm_graph *graph, size_t row)
{
    return graph->lists + (graph->offsets ? graph->offsets[row] : row * graph->length);
}

/* The position of a ground row among some rising ones, or EXM_NOBODY. */
static inline uint32_t exm_position_of(size_t row, const size_t *rows, size_t count)
{
    const size_t *found = bsearch(&row, rows, count, sizeof row, compare_sizes);
    return found ? (uint32_t)(found - rows) : EXM_NOBODY;
}

#endif
