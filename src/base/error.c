/* Each thread's last error message. It lies in thread-local storage, so a failure needs no
 * allocation. */
#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

static _Thread_local char message[EXM_MESSAGE_BYTES];

void exm_set_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
}

const char *exemplar_error(void)
{
    return message;
}

exm_bytes_text exm_bytes(double bytes)
{
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB"};
    size_t unit = 0;
    for (; bytes >= 1024 && unit + 1 < sizeof units / sizeof *units; unit++)
        bytes /= 1024;
    exm_bytes_text result;
    snprintf(result.text, sizeof result.text, "%.*f %s", unit > 0, bytes, units[unit]);
    return result;
}

exm_reason exm_errno_text(int error)
{
    exm_reason result;
    errno = error;
    snprintf(result.text, sizeof result.text, __extension__ "%m");
    return result;
}
