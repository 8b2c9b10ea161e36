/* Makes temporary files, and unlinks each at once where the system cannot leave it unnamed. */
#include "cli/base/temporary.h"

#include "cli/base/message.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *folder_in_use(void)
{
    const char *named = getenv("TMPDIR");
    return named && *named ? named : access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

bool temporary_use(const char *folder)
{
    struct stat about;
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return FAIL("the work folder %s cannot be made: %s", folder, strerror(errno));
    if (stat(folder, &about) != 0 || !S_ISDIR(about.st_mode))
        return FAIL("%s is no folder, so it cannot be the work folder", folder);
    return setenv("TMPDIR", folder, 1) == 0 || FAIL("out of memory");
}

FILE *temporary_open(void)
{
    int descriptor = -1;
#ifdef O_TMPFILE
    descriptor = open(folder_in_use(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
#endif
    if (descriptor < 0) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/.exemplar-XXXXXX", folder_in_use());
        descriptor = mkstemp(path);
        if (descriptor >= 0)
            unlink(path);
    }
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w+");
    if (!file)
        temporary_complain();
    if (!file && descriptor >= 0)
        close(descriptor);
    return file;
}

bool temporary_complain(void)
{
    const char *reason = strerror(errno);
    return FAIL("the folder %s cannot take a temporary file: %s (free some space, or name another "
                "folder with --work or TMPDIR)",
                folder_in_use(), reason);
}
