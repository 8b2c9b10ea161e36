/* A file that appears whole or not at all. It is written beside its place, and then renamed. */
#ifndef CLI_BASE_OUTPUT_H
#define CLI_BASE_OUTPUT_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>

#define DRAFT_SUFFIX ".XXXXXX"

typedef struct {
    const char *path;
    char target[PATH_MAX];                      /* the path, with any link followed */
    char draft[PATH_MAX + sizeof DRAFT_SUFFIX]; /* empty if the file is written in place */
    FILE *stream;
} output;

/* From here on Ctrl-C only sets a flag, so that no draft is left behind. */
bool output_open(output *file, const char *path);

/* Unless it is `complete`, the file stays as it was and this fails without a word. */
bool output_close(output *file, bool complete);

/* Complains with errno, and yields false. */
bool cannot_write(const char *path);

/* Drivers and CLBlast print to standard output, where they would spoil the results. From here on
 * that leads to standard error, and only the stream of results() to the real one. */
void guard_results(void);
FILE *results(void);

bool same_file(const struct stat *a, const struct stat *b);
bool is_standard_output(const char *path);

/* One spelling for each place, whether or not a file is there yet. */
bool resolve_path(const char *path, char target[PATH_MAX]);

#endif
