/* DATA as several files, or as folders of them. They are one table, whose rows are numbered
 * through. */
#ifndef CLI_READ_FILES_H
#define CLI_READ_FILES_H

#include "cli/read/batch/batch.h"

/* Adds a copy of the path to an array of strings or, for a folder, those of the files within it in
 * natural order. */
bool files_add(array *paths, const char *path);
void files_free(array *paths);

static inline const char *file_at(const array *paths, size_t number)
{
    return ((char *const *)paths->data)[number];
}

/* False if one is a pipe, which it then gives. A file that is not there is left to its reader. */
bool files_can_be_read_again(const array *paths, const char **pipe);

/* The length of the folder that holds all the words of DATA, or that is the only one. */
size_t files_shared_path(char *const *words, size_t count);

/* As table_stream(). It reads options->paths if that is not NULL, and else the one path. */
bool files_stream(const char *path, const read_options *options, layout *columns, row_sink sink);

#endif
