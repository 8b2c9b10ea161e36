/* A row of units, which stands between a table's header and its data. */
#ifndef CLI_READ_TEXT_UNITS_H
#define CLI_READ_TEXT_UNITS_H

#include "cli/read/batch/layout.h"
#include "cli/read/text/head.h"

/* Whether the row below a header is one. The layout's roles say where the other rows have numbers.
 */
bool is_row_of_units(const layout *columns, const head_record *row);

#endif
