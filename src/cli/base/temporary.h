/* Temporary files. They have no names, so they are gone however the command ends. They lie where
 * the library's do: in $TMPDIR, or else in /var/tmp. */
#ifndef CLI_BASE_TEMPORARY_H
#define CLI_BASE_TEMPORARY_H

#include <stdbool.h>
#include <stdio.h>

/* Makes the folder if need be. From then on, the command and the library put such files there. */
bool temporary_use(const char *folder);

/* Gives NULL after a complaint. */
FILE *temporary_open(void);

/* Says why one could not be written, by errno, and returns false. */
bool temporary_complain(void);

#endif
