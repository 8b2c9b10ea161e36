/* The two calls on a problem that can work past memory: making it, and a selection on graphs. */
#ifndef EXM_OBJECTIVE_PROBLEM_PAGING_H
#define EXM_OBJECTIVE_PROBLEM_PAGING_H

#include "objective/problem/problem.h"

/* Prepares a new problem's ground set, and enters its rows in the ledger. It is not known yet what
 * the rows are for, so a copy that is too large spills only if it can. The caller ends that with
 * exm_spill_end(). */
exemplar_status exm_take_ground(exemplar_problem *problem, const exemplar_matrix *input,
                                const exemplar_options *options, exm_ranks *ranks,
                                unsigned threads);

/* Lets a selection on graphs spill into that folder, until exm_spill_end(). It refuses a budget
 * that is too small even so. `more_rows` counts those of a pool, and given vectors. */
exemplar_status exm_spill_graphs(exemplar_problem *problem, const char *folder, size_t neighbours,
                                 size_t more_rows);

/* Makes that folder the problem's `work`, unless the path is NULL. The caller closes it. */
exemplar_status exm_open_work(exemplar_problem *problem, const char *path, exm_work_folder *folder);

/* The least exm_range_bytes() of all ranks, which ask together. The problem may be NULL. */
size_t exm_least_range_bytes(const exemplar_problem *problem);

/* Into how many ranges so many items should be cut. All ranks ask together, and get one answer. */
size_t exm_ranges_for(const exemplar_problem *problem, size_t count, size_t item_bytes);

#endif
