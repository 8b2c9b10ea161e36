/* Makes sure that exemplars are more than the radius apart. Two picks that both have exact lists
 * are, so only those from the cells need a check. */
#ifndef EXM_OPTIMIZE_COVER_APART_H
#define EXM_OPTIMIZE_COVER_APART_H

#include "optimize/cover/rounds.h"

/* Refuses initial rows that are not apart. They must have lists. */
exemplar_status exm_check_initial_apart(const exm_cover *cover);

/* Measures all pairs of the picks, if they are few or a proof is asked for. Where two are too near,
 * they get exact lists, the later one is taken out, and it gives false. */
exemplar_status exm_check_apart(exm_cover *cover, bool *is_apart);

/* Whether every pair of those exemplars has been checked or ruled out. */
bool exm_is_surely_apart(const exm_cover *cover, exm_row_list exemplars);

#endif
