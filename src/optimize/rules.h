/* Checks the options of a selection, and how they go together. A combination is refused only if it
 * has no meaning, and only here. */
#ifndef EXM_OPTIMIZE_RULES_H
#define EXM_OPTIMIZE_RULES_H

#include "exemplar.h"

typedef enum {
    EXM_ON_VECTORS,
    EXM_ON_TABLE /* of mixed rows */,
    EXM_ON_MATRIX,
    EXM_ON_GIVEN_GRAPH
} exm_input_kind;

/* Copies the caller's options, checks them, and fills in their defaults. It reads none of their
 * arrays. */
exemplar_status exm_read_select_options(exemplar_select_options *options,
                                        const exemplar_select_options *given, exm_input_kind input);

#endif
