/* Writes a file beside its place, and renames it when it is complete. */
#include "cli/files.h"

#include "cli/message.h"
#include "cli/print.h"
#include "cli/read/table.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SUFFIX ".XXXXXX"

typedef struct {
    const char *path;
    char target[PATH_MAX];                /* the path, with any link followed */
    char draft[PATH_MAX + sizeof SUFFIX]; /* empty if the file is written in place */
    FILE *stream;
    void (*on_interrupt)(int); /* Ctrl-C is ignored while there is a draft to leave behind */
} output;

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool cannot_write(const char *path)
{
    return FAIL("%s: cannot write it: %s", path, strerror(errno));
}

static bool is_standard_output(const char *path)
{
    struct stat own, out;
    return strcmp(path, "-") == 0 ||
           (stat(path, &own) == 0 && fstat(STDOUT_FILENO, &out) == 0 && same_file(&own, &out));
}

/* One spelling for each place, whether or not a file is there yet. */
static bool resolve(const char *path, char target[PATH_MAX])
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

static bool check_output(const arguments *parsed, const char *path, char target[PATH_MAX])
{
    if (!path || is_standard_output(path))
        return true;
    struct stat own, other;
    const bool exists = stat(path, &own) == 0;
    if (exists && S_ISDIR(own.st_mode))
        return FAIL("%s: this is a folder (name a file to write)", path);
    if (exists && access(path, W_OK) != 0)
        return cannot_write(path);
    if (exists && !S_ISREG(own.st_mode))
        return true;
    const char *inputs[MOST_INPUTS];
    for (size_t i = list_inputs(parsed, inputs); exists && i-- > 0;) {
        const int found =
            strcmp(inputs[i], "-") == 0 ? fstat(STDIN_FILENO, &other) : stat(inputs[i], &other);
        if (found == 0 && same_file(&own, &other))
            return FAIL("%s: this is an input, and would be overwritten (name another file)", path);
    }
    char folder[PATH_MAX];
    if (!resolve(path, target))
        return cannot_write(path);
    memcpy(folder, target, PATH_MAX);
    return access(dirname(folder), W_OK) == 0 || cannot_write(path);
}

bool check_outputs(const arguments *parsed)
{
    char labels[PATH_MAX] = "", rows[PATH_MAX] = "";
    if (!check_output(parsed, parsed->given[FLAG_LABELS], labels) ||
        !check_output(parsed, parsed->given[FLAG_OUTPUT], rows))
        return false;
    return !*labels || strcmp(labels, rows) != 0 ||
           FAIL("%s: --labels and --output name the same file", parsed->given[FLAG_OUTPUT]);
}

static bool open_output(output *file, const char *path)
{
    *file = (output){.path = path};
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (is_standard_output(path) || (exists && !S_ISREG(old.st_mode))) {
        file->stream = is_standard_output(path) ? stdout : fopen(path, "w");
        return file->stream || cannot_write(path);
    }
    if (!resolve(path, file->target))
        return cannot_write(path);
    snprintf(file->draft, sizeof file->draft, "%s" SUFFIX, file->target);
    const int descriptor = mkstemp(file->draft);
    if (descriptor < 0)
        return cannot_write(path);
    const mode_t mask = umask(0);
    umask(mask);
    fchmod(descriptor, exists ? old.st_mode & 0777 : 0666 & ~mask);
    file->stream = fdopen(descriptor, "w");
    if (file->stream) {
        file->on_interrupt = signal(SIGINT, SIG_IGN);
        return true;
    }
    cannot_write(path);
    close(descriptor);
    unlink(file->draft);
    return false;
}

static bool close_output(output *file)
{
    const bool drafted = file->draft[0] != '\0';
    bool done = (fflush(file->stream) == 0 && !ferror(file->stream) &&
                 (!drafted || fsync(fileno(file->stream)) == 0)) ||
                cannot_write(file->path);
    if (file->stream != stdout && fclose(file->stream) != 0 && done)
        done = cannot_write(file->path);
    if (drafted && done && rename(file->draft, file->target) != 0)
        done = cannot_write(file->path);
    if (drafted && !done)
        unlink(file->draft);
    if (drafted)
        signal(SIGINT, file->on_interrupt);
    return done;
}

bool write_numbers(const char *path, const size_t *numbers, size_t count)
{
    output file;
    if (!path || !open_output(&file, path))
        return !path;
    for (size_t i = 0; i < count; i++)
        fprintf(file.stream, "%zu\n", numbers[i]);
    return close_output(&file);
}

bool write_rows(const char *path, const exemplar_matrix *table, const size_t *rows, size_t count)
{
    output file;
    if (!path || !open_output(&file, path))
        return !path;
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < table->columns; c++)
            fprintf(file.stream, "%s%c", exact_text(table_at(table, rows[i], c)).text,
                    c + 1 < table->columns ? ',' : '\n');
    return close_output(&file);
}
