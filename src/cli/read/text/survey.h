/* Looks through a text before its rows are taken, so that all of them decide what its columns are.
 * A file is opened once more for that. Of a pipe only the head is seen, unless it is a mixed table
 * that is to be held whole anyway. */
#ifndef CLI_READ_TEXT_SURVEY_H
#define CLI_READ_TEXT_SURVEY_H

#include "cli/read/batch/batch.h"
#include "cli/read/text/records.h"

/* Shows `visit` the lines after text->number, and leaves them to be read. */
bool survey_lines(const reading *file, lines *text,
                  bool (*visit)(void *context, span line, size_t number), void *context);

/* Adds a cell to its field's facts. `is_word` says that the format has declared it text. */
bool survey_cell(const reading *file, field_facts *facts, span cell, bool is_word);

/* Gives the layout of a table with separators its facts. */
bool survey_table(const reading *file, lines *text);

#endif
