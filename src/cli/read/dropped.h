/* Which of the input's rows were dropped. The library numbers the others; users number them all. */
#ifndef CLI_READ_DROPPED_H
#define CLI_READ_DROPPED_H

#include "cli/read/batch/batch.h"

#define DROPPED SIZE_MAX

typedef struct {
    array rows; /* rising */
    size_t input_rows;
} dropped_rows;

/* Takes each batch in turn. */
bool dropped_note(dropped_rows *dropped, const batch *rows);

size_t input_number(const dropped_rows *dropped, size_t library_row);

/* Or DROPPED. */
size_t library_number(const dropped_rows *dropped, size_t input_row);

#endif
