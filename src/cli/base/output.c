/* Writes a file so that it appears whole or not at all. It also sets standard output aside for
 * results, so that no library's log gets among them. */
#include "cli/base/output.h"

#include "cli/base/interrupt.h"
#include "cli/base/message.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool cannot_write(const char *path)
{
    return FAIL("%s: cannot write it: %s", path, strerror(errno));
}

static FILE *guarded;

void guard_results(void)
{
    const int descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    guarded = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (guarded)
        dup2(STDERR_FILENO, STDOUT_FILENO);
}

FILE *results(void)
{
    return guarded ? guarded : stdout;
}

/* A name such as /dev/stdout must be looked up while it leads to the real one. */
bool is_standard_output(const char *path)
{
    struct stat own, out;
    dup2(fileno(results()), STDOUT_FILENO);
    const bool is_same =
        stat(path, &own) == 0 && fstat(STDOUT_FILENO, &out) == 0 && same_file(&own, &out);
    if (guarded)
        dup2(STDERR_FILENO, STDOUT_FILENO);
    return is_same || strcmp(path, "-") == 0;
}

bool resolve_path(const char *path, char target[PATH_MAX])
{
    if (realpath(path, target))
        return true;
    char copy[PATH_MAX], folder[PATH_MAX];
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    snprintf(copy, sizeof copy, "%s", path);
    if (!*name || !realpath(dirname(copy), folder))
        return false;
    errno = ENAMETOOLONG;
    return snprintf(target, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

bool output_open(output *file, const char *path)
{
    *file = (output){.path = path};
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (is_standard_output(path) || (exists && !S_ISREG(old.st_mode))) {
        file->stream = is_standard_output(path) ? results() : fopen(path, "w");
        return file->stream || cannot_write(path);
    }
    if (!resolve_path(path, file->target))
        return cannot_write(path);
    snprintf(file->draft, sizeof file->draft, "%s" DRAFT_SUFFIX, file->target);
    catch_interrupt();
    const int descriptor = mkstemp(file->draft);
    if (descriptor < 0)
        return cannot_write(path);
    const mode_t mask = umask(0);
    umask(mask);
    fchmod(descriptor, exists ? old.st_mode & 0777 : 0666 & ~mask);
    file->stream = fdopen(descriptor, "w");
    if (file->stream)
        return true;
    cannot_write(path);
    close(descriptor);
    unlink(file->draft);
    return false;
}

bool output_close(output *file, bool complete)
{
    const bool drafted = file->draft[0] != '\0';
    bool done = complete && ((fflush(file->stream) == 0 && !ferror(file->stream) &&
                              (!drafted || fsync(fileno(file->stream)) == 0)) ||
                             cannot_write(file->path));
    if (file->stream != results() && fclose(file->stream) != 0 && done)
        done = cannot_write(file->path);
    if (drafted && done && rename(file->draft, file->target) != 0)
        done = cannot_write(file->path);
    if (drafted && !done)
        unlink(file->draft);
    return done;
}
