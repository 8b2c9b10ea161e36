/* Turns the lines of a text into batches of rows. The format supplies only the way in which a line
 * is cut into fields. */
#ifndef CLI_READ_TEXT_ROWS_H
#define CLI_READ_TEXT_ROWS_H

#include "cli/read/batch/batch.h"
#include "cli/read/text/records.h"

/* As split_line(). It complains if it gives RECORD_FAILED. */
typedef split_state line_splitter(void *context, span line, record *whole);

/* Reads the lines after text->number, with the layout, which must be settled. Notes name the lines
 * that give no row. */
bool rows_read(reading *file, lines *text, line_splitter *split, void *context);

#endif
