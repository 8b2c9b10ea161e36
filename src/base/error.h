/* How a failure is reported: a status for the program, and a message for its user. Only the place
 * that finds the cause sets the message, and its callers pass the status on. */
#ifndef EXM_BASE_ERROR_H
#define EXM_BASE_ERROR_H

#include "exemplar.h"

enum { EXM_MESSAGE_BYTES = 2048 };

void exm_set_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Sets this thread's message, and yields the status. */
#define EXM_FAIL(status, ...) (exm_set_error(__VA_ARGS__), (status))

/* Passes a failure on. For functions that own nothing. */
#define EXM_TRY(call)                                                                              \
    do {                                                                                           \
        const exemplar_status tried = (call);                                                      \
        if (tried != EXEMPLAR_OK)                                                                  \
            return tried;                                                                          \
    } while (0)

typedef struct {
    char text[24];
} exm_bytes_text;

/* A byte count as people read it, such as "2.1 MiB". */
exm_bytes_text exm_bytes(double bytes);

typedef struct {
    char text[96];
} exm_reason;

/* What the system says of a value of errno. */
exm_reason exm_errno_text(int error);

#endif
