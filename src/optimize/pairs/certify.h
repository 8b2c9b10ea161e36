/* Tightens the bound on the best loss, by Lagrangian relaxation over all pairs. */
#ifndef EXM_OPTIMIZE_PAIRS_CERTIFY_H
#define EXM_OPTIMIZE_PAIRS_CERTIFY_H

#include "optimize/search/selection.h"

/* Raises the answer's bound in up to so many passes, also if it is cancelled. With `may_improve`,
 * it also proposes the best set of leaders that it meets. */
exemplar_status exm_certify(exm_selection *selection, unsigned passes, bool may_improve);

#endif
