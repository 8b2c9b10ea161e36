/* The file of --groups. It has a word or a number for each row of DATA, in the same order. */
#ifndef CLI_JOB_GROUPS_H
#define CLI_JOB_GROUPS_H

#include "cli/read/dataset.h"

/* Appends the number of a group, as a size_t, for each of the data's rows that was not dropped. */
bool groups_read(const char *path, const dataset *data, vocabulary *names, array *groups);

#endif
