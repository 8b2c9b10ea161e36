/* The nearest right word to a mistyped one. Nearness is the count of edits, and the start of a word
 * counts as one. */
#include "cli/base/suggest.h"

#include "cli/base/message.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 40 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours, whatever the case. */
static size_t count_edits(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t edits[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            size_t own = i + j;
            if (i > 0 && j > 0)
                own = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                            edits[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                own = least(own, edits[i - 2][j - 2] + 1);
            edits[i][j] = own;
        }
    return edits[a_length][b_length];
}

suggestion suggest_for(const char *typed, size_t length)
{
    const size_t dashes = least(strspn(typed, "-"), length);
    return (suggestion){typed + dashes, length - dashes, SIZE_MAX, ""};
}

void suggest_word(suggestion *best, const char *word, size_t length)
{
    const size_t dashes = least(strspn(word, "-"), length), bare = length - dashes;
    if (best->typed_length > LONGEST || bare > LONGEST)
        return;
    const bool abbreviated = best->typed_length >= 3 && best->typed_length < bare &&
                             strncasecmp(best->typed, word + dashes, best->typed_length) == 0;
    const size_t distance =
        abbreviated ? 1 : count_edits(best->typed, best->typed_length, word + dashes, bare);
    if (distance < best->distance && distance <= (bare + 1) / 2 &&
        distance < bare + (distance == 0)) {
        best->distance = distance;
        snprintf(best->advice, sizeof best->advice, "; did you mean %s?", quote(word, length).text);
    }
}

void suggest_choices(suggestion *best, const char *choices)
{
    for (size_t length; *choices; choices += length + (choices[length] == '|')) {
        length = strcspn(choices, "|");
        suggest_word(best, choices, length);
    }
}
