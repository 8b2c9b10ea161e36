/* Finds a row or a column by its name, for files that are matched to DATA by name. A name that
 * occurs twice is reported as such. */
#ifndef CLI_BASE_NAME_INDEX_H
#define CLI_BASE_NAME_INDEX_H

#include "cli/base/array.h"

#include <stdint.h>

#define NO_SUCH_NAME SIZE_MAX
#define REPEATED_NAME (SIZE_MAX - 1)

typedef struct {
    array names;  /* of strings, in the order of their numbers */
    array sorted; /* of their places in `names`; NULL until they are sorted */
} name_index;

/* Takes over the string, which gets the next number. False if it is NULL. */
bool name_index_add(name_index *index, char *name);

static inline const char *name_index_at(const name_index *index, size_t number)
{
    return ((char *const *)index->names.data)[number];
}

/* Returns `likely` if it has that name. Else it returns the number that has, or one of the two
 * constants. Add no name after this. */
size_t name_index_find(name_index *index, const char *name, size_t likely);

void name_index_free(name_index *index);

#endif
