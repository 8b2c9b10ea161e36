/* The heading of a table that has no plain number, as one of categories, lists or truth values may
 * be. */
#ifndef CLI_READ_TEXT_WORDS_H
#define CLI_READ_TEXT_WORDS_H

#include "cli/read/batch/batch.h"
#include "cli/read/text/head.h"

/* Whether the head is of that kind, so that read_heading() could not tell its columns. */
bool has_only_words(const head *first, const read_options *options);

/* Takes its place for such a head. */
bool read_heading_of_words(const head *first, const reading *file, lines *source);

#endif
