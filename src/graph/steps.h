/* The steps of a search in both directions, on rows that are numbered by cell. In each round, a row
 * searches one more of its cells. In all but the first, it is also offered to that cell's members.
 * A descent then leads it to its neighbours' neighbours. */
#ifndef EXM_GRAPH_STEPS_H
#define EXM_GRAPH_STEPS_H

#include "graph/cells.h"

/* A descent takes as long as so many rounds. */
enum { EXM_DESCENT_ROUNDS = 2 };

typedef struct {
    exm_cells cells;          /* their members are the first of all rows, and have their numbers */
    const exm_entry *nearest; /* EXM_HOMES cells for each of all rows */
    exm_list_job job;         /* for this rank's rows */
    size_t first;             /* the number of the first of those */
    double from, span;        /* the progress at the start, and for each round */
} exm_steps;

/* Runs the rounds from `first` up to `end`, and then so many descents. Ranks start at round 0. */
exemplar_status exm_run_steps(const exm_steps *work, size_t first, size_t end, size_t descents);

#endif
