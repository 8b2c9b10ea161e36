/* What the command says on standard error, and how it exits. A function complains where it finds
 * the cause, and its callers only return false. */
#ifndef CLI_BASE_MESSAGE_H
#define CLI_BASE_MESSAGE_H

#include <stdbool.h>
#include <stddef.h>

enum { EXIT_USAGE = 2, EXIT_INTERRUPTED = 130 };

#define LENGTH(array) (sizeof(array) / sizeof *(array))

void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Complains, and yields false. */
#define FAIL(...) (complain(__VA_ARGS__), false)

void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns how it was before. */
bool silence_notes(bool silent);

/* For work that the command can do without. */
void silence_complaints(bool silent);

/* From here on nothing is printed, and only the last complaint is kept. */
enum { COMPLAINT_BYTES = 8192 };
void hold_messages(void);
const char *held_complaint(void);

/* The ending of a noun after that count. */
static inline const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* Some lines or columns that a note is to name. It keeps the first few, and counts the rest. */
enum { MOST_NAMED = 5 };
typedef struct {
    size_t count;
    char text[MOST_NAMED * 64];
} listing;

void listing_add(listing *items, const char *item);
void listing_add_number(listing *items, size_t number);

typedef struct {
    char text[sizeof(listing) + 64];
} phrase;

/* Such as "lines 1, 2, 3, 4, 5 and 7 more". */
phrase listed(const listing *items, const char *noun);

/* Says "FILE: REASON: NOUNs 1, 2", unless there are none. */
void listing_note(const listing *items, const char *file, const char *reason, const char *noun);

typedef struct {
    char text[48];
} excerpt;

/* The start of some input, safe to print: control characters cannot reach the terminal. */
excerpt quote(const char *text, size_t length);

#endif
