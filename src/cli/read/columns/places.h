/* Columns that are found by their names: a place's latitude and longitude, and the origin and the
 * destination of a pair. */
#ifndef CLI_READ_COLUMNS_PLACES_H
#define CLI_READ_COLUMNS_PLACES_H

#include "cli/read/batch/batch.h"

/* For --metric haversine. It leaves out all other columns, and sets `swaps_places`, since the
 * library takes the latitude first. Two columns without such names are taken as they come. */
bool find_places(const reading *file);

/* For a precomputed matrix. If its lines are origins, destinations and costs, it uses those three
 * columns and sets `has_pairs`. */
bool find_pairs(const reading *file);

#endif
