/* The files that the command writes. */
#include "cli/files.h"

#include "cli/message.h"
#include "cli/output.h"
#include "cli/print.h"
#include "cli/read/table.h"

#include <libgen.h>
#include <string.h>
#include <unistd.h>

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
    if (!resolve_path(path, target))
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

bool write_numbers(const char *path, const size_t *numbers, size_t count)
{
    output file;
    if (!path || !output_open(&file, path))
        return !path;
    for (size_t i = 0; i < count; i++)
        fprintf(file.stream, "%zu\n", numbers[i]);
    return output_close(&file, true);
}

bool write_rows(const char *path, const exemplar_matrix *table, const size_t *rows, size_t count)
{
    output file;
    if (!path || !output_open(&file, path))
        return !path;
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < table->columns; c++)
            fprintf(file.stream, "%s%c", exact_text(table_at(table, rows ? rows[i] : i, c)).text,
                    c + 1 < table->columns ? ',' : '\n');
    return output_close(&file, true);
}
