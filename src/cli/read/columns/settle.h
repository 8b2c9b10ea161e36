/* The one place that decides what each column is for, whatever the format. A reader tells what the
 * file holds, and then takes its rows as the layout says. */
#ifndef CLI_READ_COLUMNS_SETTLE_H
#define CLI_READ_COLUMNS_SETTLE_H

#include "cli/read/batch/batch.h"

/* The layout must have one column for each of the file's fields, with their names. It must also
 * have their facts, if needs_facts(), or else the roles that the format declares. This spreads
 * vectors over columns, gives each column its role and kind, and tells what is left out.
 *
 * In a survey it sets `is_surveyed` and yields false, so that the reader goes no further. */
bool settle_columns(reading *file);

#endif
