/* The page of --report. It is one file of HTML that needs no network and runs no script. */
#ifndef CLI_WRITE_REPORT_REPORT_H
#define CLI_WRITE_REPORT_REPORT_H

#include "cli/job/preview.h"
#include "cli/write/picks.h"

/* The preview has its labels and distances. `vectors` are the exemplars' rows as the library saw
 * them, or NULL for a precomputed matrix. */
bool report_write(job *work, const picks *own, const preview *some, const double *vectors);

#endif
