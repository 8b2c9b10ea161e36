/* The columns of a mixed table, for --metric gower. Words are categories and dates are numbers, but
 * a column in which nearly every word differs names the rows. */
#ifndef CLI_READ_TEXT_MIXED_H
#define CLI_READ_TEXT_MIXED_H

#include "cli/read/batch/batch.h"
#include "cli/read/text/head.h"

/* So many lines tell what the columns are. */
enum { MIXED_HEAD_LINES = 2048 };

static inline bool are_names(size_t words, size_t distinct)
{
    return words >= 4 && 10 * distinct > 9 * words;
}

/* Whether a head has no number, so that read_heading() could not tell its columns. */
bool has_only_words(const head *first);

/* Takes its place for such a head. */
bool read_heading_of_words(const head *first, const reading *file, lines *source);

/* Sets the columns' kinds and roles from the head's rows after that line. */
bool find_kinds(const head *first, size_t line, layout *columns, const char *file);

#endif
