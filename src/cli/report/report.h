/* --report: one page of HTML that needs no network and runs no script. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "cli/picks.h"
#include "cli/report/glimpse.h"

/* The glimpse has its labels. `vectors` are the exemplars' rows as the library saw them, or NULL
 * for a precomputed matrix. There is at least one exemplar. */
bool report_write(const picks *own, const glimpse *some, const double *vectors);

#endif
