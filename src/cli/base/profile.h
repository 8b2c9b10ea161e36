/* The library's profiles, as the command adds them up and shows them. A stream and its last pass
 * over the file each have one. */
#ifndef CLI_BASE_PROFILE_H
#define CLI_BASE_PROFILE_H

#include "exemplar.h"

#include <stdio.h>

void profile_add(exemplar_profile *sum, const exemplar_profile *more);

/* Each line starts with the prefix. */
void profile_print(FILE *to, const char *prefix, const exemplar_profile *profile);

#endif
