/* The files of one data set. Their fields are matched by name, and may differ in order and in the
 * width of their numbers. Only an index may be in some and not in others. */
#ifndef CLI_READ_COLUMNS_SHARDS_H
#define CLI_READ_COLUMNS_SHARDS_H

#include "cli/read/batch/batch.h"

/* Adds what the survey of one more file has found to that of those before it. */
bool shard_merge(layout *all, const layout *one, const char *file);

/* Gives the first file what was found in them all. */
void shard_take_survey(layout *first, layout *all);

/* Gives a later file the settled columns of the first. Each field's source says where it lies. */
bool shard_follow(layout *columns, const layout *first, const char *file);

#endif
