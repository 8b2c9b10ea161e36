/* The file of --save. */
#ifndef EXM_CLI_WRITE_MODEL_H
#define EXM_CLI_WRITE_MODEL_H

#include "cli/write/picks.h"

/* Writes it, if it is asked for. `vectors` has the exemplars' rows as the library saw them. */
bool model_save(const picks *own, const double *vectors);

#endif
