/* A model that the library has made, and the checks that any model must pass. */
#ifndef EXM_MODEL_MODEL_H
#define EXM_MODEL_MODEL_H

#include "base/memory.h"
#include "exemplar.h"

typedef struct {
    exemplar_model model;
    exm_arena arena; /* it holds all that the model points to */
} exm_model;

/* Gives *made a model of zeros, with room for so many exemplars and columns. Free it with
 * exemplar_model_free() whether or not this succeeds. */
exemplar_status exm_model_allocate(exm_model **made, size_t count, size_t columns);

/* Copies the caller's model, as far as this release knows it, and checks it. */
exemplar_status exm_model_check(exemplar_model *model, const exemplar_model *given);

#endif
