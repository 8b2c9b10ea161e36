/* A run of bytes within a longer text, with no zero at its end. These functions compare spans and
 * cut them into words. */
#ifndef CLI_BASE_SPAN_H
#define CLI_BASE_SPAN_H

#include <stdbool.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *text;
    size_t length;
} span;

static inline span span_of(const char *text)
{
    return (span){text, strlen(text)};
}

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static inline span span_trim(const char *start, const char *end)
{
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    return (span){start, (size_t)(end - start)};
}

/* What follows the first so many bytes, without the blanks around it. */
static inline span span_after(span whole, size_t bytes)
{
    return span_trim(whole.text + bytes, whole.text + whole.length);
}

/* What comes before the first of that character, or all if there is none. */
static inline span span_before(span whole, char end)
{
    const char *found = whole.length ? memchr(whole.text, end, whole.length) : NULL;
    return (span){whole.text, found ? (size_t)(found - whole.text) : whole.length};
}

static inline bool span_equals(span a, span b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.text, b.text, a.length) == 0);
}

/* These two take no notice of case. */
static inline bool span_starts(span whole, const char *word)
{
    return whole.length >= strlen(word) && strncasecmp(whole.text, word, strlen(word)) == 0;
}

static inline bool span_is(span whole, const char *word)
{
    return whole.length == strlen(word) && span_starts(whole, word);
}

/* Takes the next run of characters other than `gaps` off the text. It is empty at the end. */
static inline span take_word(span *rest, const char *gaps)
{
    const char *at = rest->text, *end = at + rest->length;
    while (at < end && strchr(gaps, *at))
        at++;
    const char *start = at;
    while (at < end && !strchr(gaps, *at))
        at++;
    *rest = (span){at, (size_t)(end - at)};
    return (span){start, (size_t)(at - start)};
}

#define BLANKS " \t"

#endif
