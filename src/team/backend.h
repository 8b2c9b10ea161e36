/* The back end of a team. It brings each batch of members to all ranks, runs the rank's own back
 * end on its slice, and adds up the ranks' sums. Distances stay with their rows. */
#ifndef EXM_TEAM_BACKEND_H
#define EXM_TEAM_BACKEND_H

#include "core/backend.h"

/* Fills in setup->common from the ranks' own back ends. A rank without rows has NULL. */
exemplar_status exm_team_settle(exm_setup *setup, const exm_backend *own);

/* Puts the team's back end in the place of the rank's own, or NULL. `exact` says that it is the one
 * for EXM_FORM_HOST. On failure it frees the rank's own, and leaves NULL. */
exemplar_status exm_team_wrap(const exm_setup *setup, bool exact, exm_backend **backend);

#endif
