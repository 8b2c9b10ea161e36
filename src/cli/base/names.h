/* Users' text on its way out. It stays text wherever it is written. */
#ifndef CLI_BASE_NAMES_H
#define CLI_BASE_NAMES_H

#include <stdio.h>

/* A new string in UTF-8, or NULL if there is no memory. Bytes that are not UTF-8 are Windows-1252.
 */
char *name_as_utf8(const char *bytes, size_t length);

/* As strcmp(), but runs of digits compare as numbers, so part-2 comes before part-10. */
int compare_naturally(const char *left, const char *right);

/* These take UTF-8. */

/* A new string in small letters, without accents and without a full stop at its end, or NULL. */
char *name_made_plain(const char *name);

/* Writes a CSV field that no spreadsheet takes for a formula. */
void name_to_csv(FILE *to, const char *name);

void name_to_html(FILE *to, const char *name);

/* Writes no more than `most` columns of a terminal, and no control character. Returns the width.
 * With no file, it only measures. */
size_t name_to_terminal(FILE *to, const char *name, size_t most);

#endif
