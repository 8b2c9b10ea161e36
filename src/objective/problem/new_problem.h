/* Makes a problem from some rows of another. exemplar_problem_new() is the public way to make
 * one. */
#ifndef EXM_OBJECTIVE_PROBLEM_NEW_PROBLEM_H
#define EXM_OBJECTIVE_PROBLEM_NEW_PROBLEM_H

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

/* Whether a part of so many rows runs on "cpu". Only such a part may be alone: it then keeps to the
 * calling thread and only reads the whole, so several can run at once. */
bool exm_is_small_part(const exemplar_problem *whole, size_t count);

/* As exemplar_problem_new(), for a stream. The device's work is counted in the stream's profile. */
exemplar_status exm_problem_within(exemplar_problem **problem, const exemplar_matrix *ground,
                                   const exemplar_options *options, exemplar_profile *profile);

#endif
