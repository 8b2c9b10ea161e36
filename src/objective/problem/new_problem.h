/* Makes a problem from some rows of another. exemplar_problem_new() is the public way to make
 * one. */
#ifndef EXM_OBJECTIVE_PROBLEM_NEW_PROBLEM_H
#define EXM_OBJECTIVE_PROBLEM_NEW_PROBLEM_H

#include "ground/join.h"
#include "objective/problem/problem.h"

/* A problem on the same device that sums over some rows alone; see exm_ground_sample(). It is part
 * of a call on `whole`, and takes over its budget. Free it whether or not this succeeds. */
exemplar_status exm_problem_sample(exemplar_problem **sample, exemplar_problem *whole,
                                   const size_t *rows, const double *weights, size_t count);

/* The same for some rows that are its own members too; see exm_ground_part(). It has no
 * callbacks. Where there are few, the host takes them, as a device would wait longer than it works.
 */
exemplar_status exm_problem_part(exemplar_problem **part, exemplar_problem *whole,
                                 const size_t *rows, const double *weights, size_t count,
                                 bool is_alone);

/* Whether a part of so many rows may be alone. It then keeps to the calling thread and only reads
 * the whole, so several can run at once. */
bool exm_may_run_alone(const exemplar_problem *whole, size_t count);

/* If `whole` has a few very wide rows, gives a problem on the matrix of their distances, which is
 * part of a call on it. Else it leaves *problem as it is. Free a new one whether or not this
 * succeeds. */
exemplar_status exm_problem_of_distances(exemplar_problem **problem, exemplar_problem *whole);

/* A problem on the rows of `whole` that has further members; see ground/join.h. With `lists_all`,
 * those are rows too, of weight 0. It is part of a call on `whole`, and takes over its budget. Free
 * it whether or not this succeeds, and then *joined, which starts as zeros. */
exemplar_status exm_problem_join(exemplar_problem **problem, exm_ground *joined,
                                 exemplar_problem *whole, exm_more_members more, bool lists_all);

/* As exemplar_problem_new(), for a stream. The device's work is counted in the stream's profile,
 * and the memory in the calling thread's ledger. */
exemplar_status exm_problem_within(exemplar_problem **problem, const exemplar_matrix *ground,
                                   const exemplar_options *options, exemplar_profile *profile);

#endif
