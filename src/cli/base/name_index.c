/* Finds names by binary search. They are sorted only if one is not where it is expected, so files
 * that are in the same order cost no more than a comparison a row. */
#include "cli/base/name_index.h"

#include <stdlib.h>
#include <string.h>

typedef char *const *place;

bool name_index_add(name_index *index, char *name)
{
    if (name && array_append(&index->sorted, &(place){NULL}, sizeof(place)) &&
        array_append(&index->names, (const void *)&name, sizeof name))
        return true;
    free(name);
    return false;
}

static int compare(const void *left, const void *right)
{
    return strcmp(**(const place *)left, **(const place *)right);
}

size_t name_index_find(name_index *index, const char *name, size_t likely)
{
    const size_t count = index->names.count;
    char *const *names = index->names.data;
    place *sorted = index->sorted.data;
    if (likely < count && strcmp(names[likely], name) == 0)
        return likely;
    if (count == 0)
        return NO_SUCH_NAME;
    if (!sorted[0]) {
        for (size_t i = 0; i < count; i++)
            sorted[i] = names + i;
        qsort((void *)sorted, count, sizeof *sorted, compare);
    }
    const place *found = (const place *)bsearch(
        (const void *)&(place){(place)&name}, (const void *)sorted, count, sizeof *sorted, compare);
    if (!found)
        return NO_SUCH_NAME;
    const bool repeats =
        (found > sorted && compare((const void *)(found - 1), (const void *)found) == 0) ||
        (found + 1 < sorted + count &&
         compare((const void *)(found + 1), (const void *)found) == 0);
    return repeats ? REPEATED_NAME : (size_t)(*found - names);
}

void name_index_free(name_index *index)
{
    for (size_t i = 0; i < index->names.count; i++)
        free(((char **)index->names.data)[i]);
    free(index->names.data);
    free(index->sorted.data);
    *index = (name_index){.names = {0}};
}
