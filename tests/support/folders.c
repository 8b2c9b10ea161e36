/* Makes, lists and removes the tests' folders. */
#include "support/folders.h"

#include <glob.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

const char *new_folder(void)
{
    char *path = scratch(PATH_MAX, 1);
    snprintf(path, PATH_MAX, "scratch.XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(path));
    return path;
}

const char *file_in(const char *folder, const char *words, size_t number)
{
    char *path = scratch(PATH_MAX, 1);
    snprintf(path, PATH_MAX, "%s/*%s*", folder, words);
    glob_t found;
    const bool has_it = glob(path, 0, NULL, &found) == 0 && number < found.gl_pathc;
    if (has_it)
        snprintf(path, PATH_MAX, "%s", found.gl_pathv[number]);
    globfree(&found);
    return has_it ? path : NULL;
}

size_t remove_folder(const char *folder)
{
    size_t count = 0;
    for (const char *file; (file = file_in(folder, "", 0)); count++)
        ck_assert_int_eq(unlink(file), 0);
    ck_assert_int_eq(rmdir(folder), 0);
    return count;
}

void limit_files(size_t bytes)
{
    struct rlimit limit;
    signal(SIGXFSZ, SIG_IGN);
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &limit), 0);
    limit.rlim_cur = bytes ? bytes : limit.rlim_max;
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &limit), 0);
}
