/* Selects from a pool, or beside given vectors. Both become members of a problem of their own,
 * where the given vectors are the first initial rows and the pool's rows are the candidates. */
#ifndef EXM_OPTIMIZE_JOINED_H
#define EXM_OPTIMIZE_JOINED_H

#include "objective/problem/problem.h"

/* As exm_run_pipeline(), which it runs at once if the options have neither. Beside given vectors,
 * the result may have no exemplar. */
exemplar_status exm_select_joined(exemplar_problem *problem, const exemplar_select_options *options,
                                  exemplar_result **result);

#endif
