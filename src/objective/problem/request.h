/* One request to a back end, in one form of the distance and in the ground set's units. It also
 * tells which forms suit some sets, and how far off a loss can be. */
#ifndef EXM_OBJECTIVE_PROBLEM_REQUEST_H
#define EXM_OBJECTIVE_PROBLEM_REQUEST_H

#include "objective/problem/problem.h"

exm_error_bound exm_error_bound_for(const exemplar_problem *problem, exm_form form,
                                    exm_caution caution);

/* Whether the form is there, worth its while, and safe from overflow. The problem must have its
 * back end open. */
bool exm_form_suits(const exemplar_problem *problem, const exm_sets *sets, exm_form form);

/* Counts sets that had to be computed in that form because a faster one was too coarse. */
void exm_count_fallback(exemplar_problem *problem, exm_form form, size_t sets);

/* Fills in the rest of the job and runs it. Its sums become means. */
exemplar_status exm_request(exemplar_problem *problem, const exm_caps *caps, exm_caution caution,
                            exm_job job);

/* Whether distances of that form should be reduced on the device, because reading them back would
 * take longer. */
static inline bool exm_scans(const exemplar_problem *problem, exm_form form)
{
    return form < EXM_FORM_HOST && problem->setup.common.room.places > 0;
}

/* Fills in the job's progress and all its terms but the pairs, and runs it. Its sums come back in
 * the ground set's units, but its removals and costs must be in those of the scaling. */
exemplar_status exm_request_scan(exemplar_problem *problem, const exm_caps *caps, exm_scan job);

/* What the losses of one request have in common, as to their errors. */
typedef struct {
    exm_error_bound error_bound;
    double mean_norm, constant;
} exm_loss_errors;

exm_loss_errors exm_loss_errors_of(const exemplar_problem *problem, const exm_caps *caps,
                                   exm_form form, exm_caution caution);

/* How far the errors of its distances can move a loss. */
double exm_loss_error(const exm_loss_errors *errors, const exm_sums *sums);

#endif
