/* What the command says on standard error, and how it exits. */
#ifndef CLI_MESSAGE_H
#define CLI_MESSAGE_H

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

/* From here on nothing is printed, and only the last complaint is kept. */
enum { COMPLAINT_BYTES = 8192 };
void hold_messages(void);
const char *held_complaint(void);

/* The ending of a noun after that count. */
static inline const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

typedef struct {
    char text[48];
} excerpt;

/* The start of some input, safe to print: control characters cannot reach the terminal. */
excerpt quote(const char *text, size_t length);

#endif
