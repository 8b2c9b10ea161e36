/* Option structs from programs that were built against another version of the header. They may be
 * shorter or longer than ours. */
#ifndef EXM_BASE_ABI_H
#define EXM_BASE_ABI_H

#include "exemplar.h"

/* Copies the caller's struct, which starts with its size and may be NULL, into ours. Fields that it
 * lacks become zero. Fields that we lack must be zero. */
exemplar_status exm_read_options(void *ours, size_t our_size, const void *theirs, const char *name);

#endif
