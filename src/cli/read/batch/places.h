/* The latitude and the longitude of a table, for --metric haversine. They are found by their names,
 * and the library gets them in that order. */
#ifndef CLI_READ_BATCH_PLACES_H
#define CLI_READ_BATCH_PLACES_H

#include "cli/read/batch/layout.h"

/* Leaves out all other columns, and sets `swaps_places`. Two columns without such names are taken
 * as they come. */
bool find_places(layout *columns, const char *file);

#endif
