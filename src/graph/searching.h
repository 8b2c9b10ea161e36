/* A search for a graph's lists, as the files that carry it out see it. */
#ifndef EXM_GRAPH_SEARCHING_H
#define EXM_GRAPH_SEARCHING_H

#include "graph/cells.h"
#include "graph/graph.h"

typedef struct {
    exm_graph *graph;
    exemplar_problem *problem;
    exm_search search;
    exm_random *random;
    uint32_t *selves; /* for each row, its position among the candidates, or EXM_NOBODY */
    /* Where the graph is numbered by cell, the candidates' lists come first. This then has the
     * place of each row's list. */
    uint32_t *positions;
    exm_row_list found; /* the places of the lists that this rank finds */
    exm_row_list held;  /* and of those that it has: the same, or all */
    exm_entry *entries; /* `length` for each of those */
    float *errors;      /* for each row, the least distance that its codes tell well */
} exm_searching;

enum { EXM_SEARCH_ROWS_PER_TASK = 4096 };

static inline size_t exm_list_place(const exm_searching *work, size_t row)
{
    return work->positions ? work->positions[row] : row;
}

static inline exm_entry *exm_entries_of(const exm_searching *work, size_t row)
{
    exm_entry *entries =
        work->entries + (exm_list_place(work, row) - work->held.first) * work->search.length;
    exm_touch(entries);
    return entries;
}

/* The graph's rows whose lists have those places. */
exm_row_list exm_rows_at(const exm_searching *work, exm_row_list places);

/* So few rows search all candidates sooner than those are cut into cells. */
enum { EXM_FEW_ROWS = 512 };

/* Searches some rising ground rows in floats, for others. It writes the lists of this rank's. */
exemplar_status exm_search_floats(const exm_searching *work, exm_row_list members,
                                  exm_row_list rows, exm_entry *lists);

/* Finds the errors, while the rows are still rising. They last as long as the arena. */
exemplar_status exm_find_coding_errors(exm_searching *work, exm_arena *arena);

/* Searches again in floats for the rows whose neighbours are nearer than that. */
exemplar_status exm_search_coarse_rows(const exm_searching *work);

#endif
