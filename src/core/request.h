/* One request to a back end, in one form of the distance and in the ground set's units. */
#ifndef EXM_REQUEST_H
#define EXM_REQUEST_H

#include "core/problem.h"

/* The back end that computes that form. */
exemplar_status exm_backend_for(exemplar_problem *problem, exm_form form, exm_backend **backend);

exm_rounding exm_rounding_for(const exemplar_problem *problem, exm_form form, exm_caution caution);

/* Whether the form is there, worth its while, and safe from overflow. The problem must be awake. */
bool exm_form_suits(const exemplar_problem *problem, const exm_sets *sets, exm_form form);

/* Counts sets that had to be computed in that form because a faster one was too coarse. */
void exm_count_retreat(exemplar_problem *problem, exm_form form, size_t sets);

/* Fills in the rest of the job and runs it. Its sums become means. */
exemplar_status exm_request(exemplar_problem *problem, const exm_caps *caps, exm_caution caution,
                            exm_job job);

/* What the losses of one request have in common, as to their errors. */
typedef struct {
    exm_rounding rounding;
    double mean_norm, constant;
} exm_loss_errors;

exm_loss_errors exm_loss_errors_of(const exemplar_problem *problem, const exm_caps *caps,
                                   exm_form form, exm_caution caution);

/* How far the errors of its distances can move a loss. */
double exm_loss_error(const exm_loss_errors *errors, const exm_sums *sums);

#endif
