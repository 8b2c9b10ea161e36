/* The caller's options, kept so that a stream can make problems as its sample changes. */
#ifndef EXM_RECIPE_H
#define EXM_RECIPE_H

#include "core/problem.h"
#include "optimize/stream/reservoir.h"

typedef struct {
    exemplar_options options;
    size_t columns;
    exemplar_e0 e0;
    double *e0_vector; /* the given one, or the origin */
    double coef0;
    char *source;
    exemplar_info info; /* its text is the next four */
    char id[EXM_ID_BYTES], name[EXM_NAME_BYTES], kernel[EXM_NAME_BYTES], note[EXM_MESSAGE_BYTES];
} exm_recipe;

/* Checks the options, and settles on a device. Call exm_recipe_free() whether or not this succeeds.
 */
exemplar_status exm_recipe_init(exm_recipe *recipe, const exemplar_options *options,
                                size_t columns);
void exm_recipe_free(exm_recipe *recipe);

/* Gives a new one-row matrix for that kind of e0, or one of no rows for none. Free its data. */
exemplar_status exm_recipe_e0(const exm_recipe *recipe, exemplar_e0 kind,
                              const exm_reservoir *reservoir, exemplar_matrix *e0);

exemplar_status exm_recipe_problem(const exm_recipe *recipe, const exemplar_matrix *ground,
                                   const double *weights, const exemplar_matrix *e0,
                                   exemplar_problem **problem);

#endif
