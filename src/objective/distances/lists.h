/* Runs the operation `lists` on a problem's device. Cells, graphs and the exact search for nearest
 * members all go through here. */
#ifndef EXM_OBJECTIVE_DISTANCES_LISTS_H
#define EXM_OBJECTIVE_DISTANCES_LISTS_H

#include "objective/problem/problem.h"

/* Empties the job's lists, unless it resumes, and fills them. Their order is then
 * right, but not yet their units. */
exemplar_status exm_run_lists(exemplar_problem *problem, const exm_list_job *job);

/* Gives the step the job in ranges of its queries that fit in memory, with so many bytes more for
 * each. Unless memory is short, that is the whole job. The job has no searchers yet. */
typedef exemplar_status exm_list_step(exemplar_problem *problem, exm_list_job *range,
                                      const void *context);
exemplar_status exm_lists_in_ranges(exemplar_problem *problem, const exm_list_job *job,
                                    size_t query_bytes, exm_list_step *step, const void *context);

/* Turns the lists' numbers into the ground set's distances, times exm_entry_unit(). */
void exm_finish_lists(const exemplar_problem *problem, const exm_list_job *job);

/* The same for so many entries that hold sums, on the calling thread. */
void exm_finish_entries(const exm_ground *ground, exm_entry *entries, size_t all);

/* Whether the next function works for these members in forms other than EXM_FORM_HOST. */
bool exm_can_list_all(const exemplar_problem *problem, const exm_sets *members);

/* Writes, for each of the rows, a finished list of its nearest among all the members, within the
 * error bound of that form. An entry's number is a position among the members. */
exemplar_status exm_list_all(exemplar_problem *problem, const exm_sets *members, exm_row_list rows,
                             exm_form form, size_t length, exm_entry *lists);

static inline exm_form exm_fastest_list_form(const exm_ground *ground)
{
    return ground->metric.traits->formula.term == EXM_SQUARES && ground->columns > EXM_NARROW
               ? EXM_FORM_DOT
               : EXM_FORM_DIRECT;
}

#endif
