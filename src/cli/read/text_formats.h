/* The formats that are text. Each has a test that looks at the head alone, and a reader that starts
 * at the head's first line. */
#ifndef CLI_TEXT_FORMATS_H
#define CLI_TEXT_FORMATS_H

#include "cli/read/lines.h"
#include "cli/read/table.h"

bool is_arff(const lines *text);
bool read_arff(reading *file, lines *text);

bool is_libsvm(const lines *text);
bool read_libsvm(reading *file, lines *text);

bool is_phylip(const lines *text);
bool read_phylip(reading *file, lines *text);

bool is_tsplib(const lines *text);
bool read_tsplib(reading *file, lines *text);

/* Reads one triangle of a matrix if the text is that, and says in *found whether it is. */
bool read_if_triangle(reading *file, lines *text, bool *found);

/* Any other table. */
bool read_delimited(reading *file, lines *text);

#endif
