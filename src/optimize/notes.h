/* The notes that end a selection: why it stopped where it did, and what the user may not expect of
 * its answer. */
#ifndef EXM_OPTIMIZE_NOTES_H
#define EXM_OPTIMIZE_NOTES_H

#include "objective/problem/problem.h"

void exm_explain_result(const exemplar_problem *problem, const exemplar_select_options *options,
                        const exemplar_result *result);

#endif
