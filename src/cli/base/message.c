/* Prints errors and notes on standard error. Notes can be silenced, and a rank that does not lead
 * holds its errors back. */
#include "cli/base/message.h"

#include "cli/base/progress.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool quiet, holding, is_mute;
static char held[COMPLAINT_BYTES];

/* A message says "line" for a line of a file, and "row" for a row of its data. */
static bool names_a_row(const char *text)
{
    for (const char *at = text; (at = strstr(at, " row ")); at++)
        if (isdigit((unsigned char)at[strlen(" row ")]))
            return !strstr(text, "start at 0");
    return false;
}

void complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char text[COMPLAINT_BYTES];
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (holding) {
        memcpy(held, text, sizeof held);
    } else if (!is_mute) {
        progress_clear();
        fprintf(stderr, "exemplar: %s%s\n", text,
                names_a_row(text) ? " [rows count the data from 0, not the lines]" : "");
    }
}

void silence_complaints(bool silent)
{
    is_mute = silent;
}

void note(const char *format, ...)
{
    if (quiet || holding)
        return;
    va_list arguments;
    va_start(arguments, format);
    progress_clear();
    fputs("exemplar: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

bool silence_notes(bool silent)
{
    const bool before = quiet;
    quiet = silent;
    return before;
}

void hold_messages(void)
{
    holding = true;
}

const char *held_complaint(void)
{
    return held;
}

void listing_add(listing *items, const char *item)
{
    if (items->count++ >= MOST_NAMED)
        return;
    const size_t length = strlen(items->text);
    snprintf(items->text + length, sizeof items->text - length, "%s%s", length ? ", " : "", item);
}

void listing_add_number(listing *items, size_t number)
{
    char item[24] = "";
    if (items->count < MOST_NAMED)
        snprintf(item, sizeof item, "%zu", number);
    listing_add(items, item);
}

phrase listed(const listing *items, const char *noun)
{
    phrase made;
    snprintf(made.text, sizeof made.text,
             items->count > MOST_NAMED ? "%s%s %s and %zu more" : "%s%s %s", noun,
             plural(items->count), items->text, items->count - MOST_NAMED);
    return made;
}

void listing_note(const listing *items, const char *file, const char *reason, const char *noun)
{
    if (items->count > 0)
        note("%s: %s: %s", file, reason, listed(items, noun).text);
}

excerpt quote(const char *text, size_t length)
{
    excerpt result = {{0}};
    const size_t room = sizeof result.text - sizeof "...";
    size_t retained = length < room ? length : room;
    /* Never cut a UTF-8 character in two. */
    while (retained > 0 && retained < length && ((unsigned char)text[retained] & 0xc0) == 0x80)
        retained--;
    memcpy(result.text, text, retained);
    for (size_t i = 0; i < retained; i++)
        if ((unsigned char)text[i] < ' ' || text[i] == 0x7f)
            result.text[i] = '?';
        else if (i > 0 && text[i - 1] == '\xc2' && (unsigned char)text[i] < 0xa0)
            result.text[i - 1] = result.text[i] = '?'; /* the second block of control characters */
    if (retained < length)
        memcpy(result.text + retained, "...", sizeof "...");
    return result;
}
