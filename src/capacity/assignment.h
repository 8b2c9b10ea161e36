/* The task of giving rows to exemplars within limits on their loads, as plain arrays. Each row may
 * go to the exemplars of its list, whose entries hold costs in the place of distances. */
#ifndef EXM_CAPACITY_ASSIGNMENT_H
#define EXM_CAPACITY_ASSIGNMENT_H

#include "graph/graph.h"

typedef struct {
    size_t rows, count; /* the second is that of the exemplars */

    const exm_list *lists;
    const double *demands;
    const double *least, *most; /* for each exemplar */
    uint32_t *labels;           /* for each row, or EXM_NOBODY */
    double *loads;              /* for each exemplar */
    bool may_leave_out;         /* a row may go without a label, at the cost of its list's radius */
} exm_assignment;

/* Fills in the labels and the loads. With demands of 0 or 1 and whole limits, no load is too large,
 * and the cost is within about that share of the least. Other loads may be too large by a part of
 * one row. Where rows are left without labels, loads may be too small. */
exemplar_status exm_assign_by_auction(const exm_assignment *task, double tolerance);

/* Moves and exchanges rows, all of which have labels, until the loads are within their limits and
 * no such step lowers the cost. It may give up on the first. With `explores`, it first
 * lets loads stray outside, which finds lower costs and takes several times as long. */
exemplar_status exm_assign_by_exchanges(const exm_assignment *task, bool explores);

/* How far a load lies outside an exemplar's limits. */
static inline double exm_breach_of(const exm_assignment *task, size_t place, double load)
{
    const double over = load - task->most[place], under = task->least[place] - load;
    return over > 0 ? over : under > 0 ? under : 0;
}

#endif
