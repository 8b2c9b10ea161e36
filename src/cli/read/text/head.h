/* The first records of a text, from which its separator and its columns are told. They are split
 * ahead of the real reading, so a pipe works too. */
#ifndef CLI_READ_TEXT_HEAD_H
#define CLI_READ_TEXT_HEAD_H

#include "cli/read/text/records.h"

#define ALL_SEPARATORS "\t;|, "

typedef struct {
    record own; /* a copy */
    size_t line, last_line;
    size_t numbers, words; /* among its fields */
    size_t values;         /* the lists and truth values among those words */
    bool follows_blank;
} head_record;

typedef struct {
    head_record *records; /* none of them blank */
    size_t count;
    char separator;
} head;

/* Splits the head's lines after line text->number. Call head_free() whether or not this succeeds.
 */
bool head_split(head *first, const lines *text, char separator, yes_or_no comments);
void head_free(head *first);

/* The same with the separator that suits them. Unless it is 0, `usual` takes the place of commas
 * that may be decimal ones. */
bool head_guess(head *first, const lines *text, char usual, yes_or_no comments);

/* For text that may have few numbers: takes the first separator but the space that gives all lines
 * the same several fields, if there is one. `first` holds a head already. */
bool head_prefer_even(head *first, const lines *text, yes_or_no comments);

#endif
