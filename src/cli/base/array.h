/* Arrays that grow. An array starts as zeros, and its owner frees the data. */
#ifndef CLI_BASE_ARRAY_H
#define CLI_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    void *data; /* for free() */
    size_t count, capacity;
} array;

/* These complain if there is no memory. `size` is that of one element. */
bool array_reserve(array *items, size_t capacity, size_t size);
bool array_append(array *items, const void *item, size_t size);
bool array_extend(array *items, const void *more, size_t count, size_t size);
void *allocate_zeros(size_t count, size_t size);

/* For qsort(): of size_t, and of doubles that are not NaN. */
int compare_rows(const void *left, const void *right);
int compare_numbers(const void *left, const void *right);

/* A new string of so many bytes. */
char *copy_text(const char *text, size_t length);

#endif
