/* A file of rows, read whole. */
#ifndef CLI_DATASET_H
#define CLI_DATASET_H

#include "cli/dropped.h"
#include "cli/originals.h"
#include "cli/scaling.h"

typedef struct {
    layout columns;
    exemplar_matrix numbers; /* dense, with a row or more */
    array storage;
    dropped_rows dropped;
    originals kept;
    originals earlier; /* those that a stream has kept from an earlier reading */
} dataset;

/* Call dataset_free() whether or not this succeeds. */
bool dataset_read(dataset *data, const char *path, const read_options *options);
void dataset_free(dataset *data);

/* Takes in all of a batch but its numbers, which it only counts. */
bool dataset_note(dataset *data, const batch *rows);

row_origin dataset_original(const dataset *data, size_t row);

/* Leaves their shape. */
void dataset_drop_numbers(dataset *data);

/* Does nothing if the scaling has learnt nothing. */
bool dataset_scale(dataset *data, const scaling *scale);

#endif
