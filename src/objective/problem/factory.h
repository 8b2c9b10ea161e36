/* Makes a new problem each time a stream's sample changes. It owns a copy of all that the caller's
 * options point to. */
#ifndef EXM_OBJECTIVE_PROBLEM_FACTORY_H
#define EXM_OBJECTIVE_PROBLEM_FACTORY_H

#include "objective/problem/problem.h"

typedef struct {
    exemplar_options options;
    size_t columns;
    exemplar_e0 e0;
    double *e0_vector; /* the given one, or the origin */
    double coef0;
    exm_metric metric; /* it holds the source too */
    size_t *categories;
    double *ranges; /* and after them the columns' weights */
    exemplar_profile profile;
    exemplar_info info;
    exm_info_text text;
} exm_factory;

/* Checks the options, and settles on a device. Call exm_factory_free() whether or not this
 * succeeds.
 */
exemplar_status exm_factory_init(exm_factory *factory, const exemplar_options *options,
                                 size_t columns);
void exm_factory_free(exm_factory *factory);

/* Refuses rows that the metric cannot take. */
exemplar_status exm_factory_check(const exm_factory *factory, const exm_matrix *rows,
                                  const char *name);

exemplar_status exm_factory_problem(exm_factory *factory, const exemplar_matrix *ground,
                                    const double *weights, const exemplar_matrix *e0,
                                    exemplar_problem **problem);

#endif
