/* Tells a text's columns from its head: titles, the header, and which columns hold numbers. It
 * fills in the layout that the rest of the reading follows. */
#ifndef CLI_READ_TEXT_HEADING_H
#define CLI_READ_TEXT_HEADING_H

#include "cli/read/batch/batch.h"
#include "cli/read/text/head.h"

/* Fills in the layout's width, names and roles, and moves `source` on to the last line before the
 * rows. */
bool read_heading(const head *first, const reading *file, lines *source);

#endif
