/* Arrays that grow. */
#include "cli/array.h"

#include "cli/message.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define NO_MEMORY "out of memory (free some, or use less data)"

bool array_reserve(array *items, size_t capacity, size_t size)
{
    if (capacity <= items->capacity)
        return true;
    void *data = capacity <= SIZE_MAX / size ? realloc(items->data, capacity * size) : NULL;
    if (!data)
        return FAIL(NO_MEMORY);
    items->data = data;
    items->capacity = capacity;
    return true;
}

bool array_append(array *items, const void *item, size_t size)
{
    if (items->count == items->capacity && !array_reserve(items, items->count / 2 * 3 + 64, size))
        return false;
    memcpy((char *)items->data + items->count++ * size, item, size);
    return true;
}

void *allocate_zeros(size_t count, size_t size)
{
    void *data = calloc(count ? count : 1, size);
    if (!data)
        complain(NO_MEMORY);
    return data;
}
