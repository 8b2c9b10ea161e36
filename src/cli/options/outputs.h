/* Checks of --labels, --output and --report. They come first, so that no long work is lost to a
 * wrong path. */
#ifndef CLI_OPTIONS_OUTPUTS_H
#define CLI_OPTIONS_OUTPUTS_H

#include "cli/options/arguments.h"

/* These refuse, before any long work, an output that is also an input or cannot be written; and one
 * that does not suit the data. */
bool check_outputs(const arguments *parsed);
bool check_fit(const arguments *parsed, const layout *columns);

/* What --cluster-columns adds. */
#define RANK_COLUMN "exemplar_rank"
#define SIZE_COLUMN "exemplar_size"

#endif
