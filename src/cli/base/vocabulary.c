/* Keeps the words in the C library's search tree. Each entry and its text share one allocation. */
#include "cli/base/vocabulary.h"

#include "cli/base/message.h"
#include "cli/base/names.h"

#include <search.h>
#include <stdlib.h>

typedef struct {
    span word;
    size_t number;
} entry;

static int compare(const void *left, const void *right)
{
    const span a = ((const entry *)left)->word, b = ((const entry *)right)->word;
    if (a.length != b.length)
        return a.length < b.length ? -1 : 1;
    return a.length ? memcmp(a.text, b.text, a.length) : 0;
}

static bool find_or_add(vocabulary *known, span word, size_t *number)
{
    entry *const *found = (entry *const *)tfind(&(entry){word}, &known->tree, compare);
    if (found) {
        *number = (*found)->number;
        return true;
    }
    entry *made = allocate_zeros(sizeof *made + word.length + 1, 1);
    if (!made || !array_append(&known->words, (const void *)&made, sizeof(entry *))) {
        free(made);
        return false;
    }
    *number = known->words.count - 1;
    *made = (entry){{memcpy(made + 1, word.length ? word.text : "", word.length), word.length},
                    *number};
    return tsearch(made, &known->tree, compare) || FAIL("out of memory");
}

bool vocabulary_number(vocabulary *known, span word, size_t *number)
{
    size_t plain = 0;
    while (plain < word.length && (unsigned char)word.text[plain] < 0x80)
        plain++;
    if (plain == word.length)
        return find_or_add(known, word, number);
    char *text = name_as_utf8(word.text, word.length);
    const bool done = text && find_or_add(known, (span){text, strlen(text)}, number);
    free(text);
    return done;
}

bool vocabulary_find(const vocabulary *known, span word, size_t *number)
{
    char *text = name_as_utf8(word.text, word.length);
    entry *const *found =
        text ? (entry *const *)tfind(&(entry){span_of(text)}, &known->tree, compare) : NULL;
    free(text);
    *number = found ? (*found)->number : 0;
    return found != NULL;
}

const char *vocabulary_word(const vocabulary *known, size_t number)
{
    return ((entry *const *)known->words.data)[number]->word.text;
}

static void note_pair(const char *a, const char *b, const char *noun)
{
    note("\"%s\" and \"%s\" %s, but are taken for two %s", quote(a, strlen(a)).text,
         quote(b, strlen(b)).text, strcasecmp(a, b) == 0 ? "differ only in case" : "look alike",
         noun);
}

bool note_twins(const vocabulary *known, const char *noun)
{
    vocabulary plain = {0};
    size_t *firsts = allocate_zeros(known->words.count, sizeof *firsts);
    bool done = firsts != NULL;
    for (size_t i = 0, noted = 0, number; done && i < known->words.count && noted < MOST_NAMED;
         i++) {
        const size_t before = plain.words.count;
        char *key = name_made_plain(vocabulary_word(known, i));
        done = key && find_or_add(&plain, span_of(key), &number);
        if (done && number == before)
            firsts[number] = i;
        else if (done && ++noted)
            note_pair(vocabulary_word(known, firsts[number]), vocabulary_word(known, i), noun);
        free(key);
    }
    vocabulary_free(&plain);
    free(firsts);
    return done;
}

void vocabulary_free(vocabulary *known)
{
    for (size_t i = 0; i < known->words.count; i++) {
        entry *own = ((entry **)known->words.data)[i];
        tdelete(own, &known->tree, compare);
        free(own);
    }
    free(known->words.data);
    *known = (vocabulary){0};
}
