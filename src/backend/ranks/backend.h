/* A back end that wraps another, for a ground set that is spread over ranks. It brings each batch
 * of members to all ranks, and adds up their sums. What is found for each row stays with that row's
 * rank. */
#ifndef EXM_BACKEND_RANKS_BACKEND_H
#define EXM_BACKEND_RANKS_BACKEND_H

#include "backend/table/backend.h"

/* Fills in setup->common from the ranks' own back ends. A rank without rows has NULL. */
exemplar_status exm_ranks_settle(exm_setup *setup, const exm_backend *own);

/* Puts the wrapping back end in the place of the rank's own, or NULL. `exact` says that it is the
 * one for EXM_FORM_HOST. On failure it frees the rank's own, and leaves NULL. Without ranks it does
 * nothing. */
exemplar_status exm_ranks_wrap(const exm_setup *setup, bool exact, exm_backend **backend);

/* The part of exm_ranks_settle() that depends on the budget. `own` may be wrapped. */
void exm_ranks_settle_room(exm_setup *setup, const exm_backend *own);

#endif
