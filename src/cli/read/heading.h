/* Tells a text's columns from its head: titles, the header, and which columns hold numbers. */
#ifndef CLI_HEADING_H
#define CLI_HEADING_H

#include "cli/read/head.h"
#include "cli/read/layout.h"

/* Fills in the width, the names and the roles. Gives in *before the number of the last line that is
 * not data, or leaves it if there is none. */
bool read_heading(const head *first, const read_options *options, const char *file, layout *columns,
                  size_t *before);

#endif
