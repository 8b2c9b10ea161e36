/* Hands notes to the caller's callback. Each is formatted on the stack, so it cannot fail, and it
 * leaves the thread's error message as it was. */
#include "base/note.h"

#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void exm_note(const exm_notes *notes, const char *format, ...)
{
    if (!notes->callback)
        return;
    char text[EXM_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    notes->callback(notes->context, text);
}
