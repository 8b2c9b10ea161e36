/* Arrays that grow, and other allocations of the command. Each failure is complained of here, so a
 * caller only passes it on. */
#include "cli/base/array.h"

#include "cli/base/message.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define NO_MEMORY "out of memory (free some, or use less data)"

/* Filling a large array takes half the time in large pages. The advice must cover all of its pages,
 * or the system could no longer move them as one. */
static void ask_for_large_pages(void *data, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    enum { LEAST_BYTES = 32 << 20 };
    const size_t page = bytes < LEAST_BYTES ? 0 : (size_t)sysconf(_SC_PAGESIZE),
                 before = page ? (uintptr_t)data % page : 0;
    if (page > 0)
        madvise((char *)data - before, before + bytes + sizeof(size_t), MADV_HUGEPAGE);
#else
    (void)data, (void)bytes;
#endif
}

bool array_reserve(array *items, size_t capacity, size_t size)
{
    if (capacity <= items->capacity)
        return true;
    void *data = capacity <= SIZE_MAX / size ? realloc(items->data, capacity * size) : NULL;
    if (!data)
        return FAIL(NO_MEMORY);
    ask_for_large_pages(data, capacity * size);
    items->data = data;
    items->capacity = capacity;
    return true;
}

bool array_extend(array *items, const void *more, size_t count, size_t size)
{
    const size_t wanted = items->count + count;
    if (wanted > items->capacity && !array_reserve(items, wanted + wanted / 2 + 64, size))
        return false;
    if (count > 0)
        memcpy((char *)items->data + items->count * size, more, count * size);
    items->count = wanted;
    return true;
}

bool array_append(array *items, const void *item, size_t size)
{
    return array_extend(items, item, 1, size);
}

char *copy_text(const char *text, size_t length)
{
    char *copy = allocate_zeros(length + 1, 1);
    return copy && length > 0 ? memcpy(copy, text, length) : copy;
}

void *allocate_zeros(size_t count, size_t size)
{
    void *data = calloc(count ? count : 1, size);
    if (!data)
        complain(NO_MEMORY);
    return data;
}

int compare_rows(const void *left, const void *right)
{
    const size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return (a > b) - (a < b);
}

int compare_numbers(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}
