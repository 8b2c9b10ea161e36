/* A matrix of distances that comes as lines of an origin, a destination and a cost. The origins
 * become its rows and the destinations its columns, each in natural order. */
#ifndef CLI_READ_MATRIX_PAIRS_H
#define CLI_READ_MATRIX_PAIRS_H

#include "cli/read/batch/batch.h"

/* It starts as zeros, with the first two set. */
typedef struct {
    layout *columns;
    row_sink sink;
    vocabulary sites; /* for read_options.sites */
    array pairs;
} pair_list;

/* A sink that gathers the batches if the layout has pairs, and else passes them on. */
bool pairs_take(void *list, const batch *rows);

/* If it has gathered any, it replaces the layout with the matrix's, and hands over its rows. */
bool pairs_hand_over(pair_list *own, const char *file);
void pairs_free(pair_list *own);

#endif
