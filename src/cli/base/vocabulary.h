/* Gives each distinct word a number, from 0, so that the library can take categories and groups.
 * One vocabulary serves all of a job's files, whose numbers then agree. */
#ifndef CLI_BASE_VOCABULARY_H
#define CLI_BASE_VOCABULARY_H

#include "cli/base/array.h"
#include "cli/base/span.h"

/* It starts as zeros. */
typedef struct {
    void *tree;
    array words; /* of pointers to the tree's entries, in the order of their numbers */
} vocabulary;

/* It complains if there is no memory. Words are the same if they are in UTF-8. */
bool vocabulary_number(vocabulary *known, span word, size_t *number);

/* The same, but it only says whether the word is known. */
bool vocabulary_find(const vocabulary *known, span word, size_t *number);

/* In UTF-8. */
const char *vocabulary_word(const vocabulary *known, size_t number);

/* Says so if two words differ only in case, in accents or by a full stop. `noun` is what they are.
 */
bool note_twins(const vocabulary *known, const char *noun);

void vocabulary_free(vocabulary *known);

#endif
