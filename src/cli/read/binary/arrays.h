/* The choice of one array in a file that holds several. Its reader offers each in turn. */
#ifndef CLI_READ_BINARY_ARRAYS_H
#define CLI_READ_BINARY_ARRAYS_H

#include "cli/read/batch/batch.h"

typedef struct {
    const reading *file;
    size_t count;
    bool is_named; /* --array has named one */
    char names[1024];
} array_choice;

/* Returns whether that array is the one to read, as far as is known by now. */
bool array_offer(array_choice *choice, const char *name);

/* After the last offer. Unless there is just one array to read, it lists them and fails. */
bool array_is_chosen(const array_choice *choice);

#endif
