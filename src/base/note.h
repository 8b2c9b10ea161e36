/* Notes for the user, on things that are no failure. The library never prints, so they go to the
 * caller's callback, if there is one. */
#ifndef EXM_BASE_NOTE_H
#define EXM_BASE_NOTE_H

#include "exemplar.h"

typedef struct {
    exemplar_note callback;
    void *context;
} exm_notes;

void exm_note(const exm_notes *notes, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
