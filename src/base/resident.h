/* What Linux tells of this process's memory. Elsewhere the resident size is 0, and nothing is known
 * to be mapped. */
#ifndef EXM_BASE_RESIDENT_H
#define EXM_BASE_RESIDENT_H

#include <stdbool.h>
#include <stddef.h>

/* Gives a descriptor for the next function, or -1. The caller closes it. */
int exm_resident_open(void);
size_t exm_resident_bytes(int descriptor);

/* Whether all those bytes are mapped from a file and have not been changed in private. Their pages
 * can then be given up at any time, and come back when they are read. */
bool exm_is_mapped_file(const void *start, size_t bytes);

#endif
