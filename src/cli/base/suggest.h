/* The nearest right word to a mistyped one. Offer it each right word, and then add its advice to
 * the error. */
#ifndef CLI_BASE_SUGGEST_H
#define CLI_BASE_SUGGEST_H

#include <stddef.h>

typedef struct {
    const char *typed;
    size_t typed_length, distance;
    char advice[96]; /* such as:  ; did you mean --seed?  It is empty while no word is near. */
} suggestion;

suggestion suggest_for(const char *typed, size_t length);
void suggest_word(suggestion *best, const char *word, size_t length);

/* The same for each of some words with | between. */
void suggest_choices(suggestion *best, const char *choices);

#endif
