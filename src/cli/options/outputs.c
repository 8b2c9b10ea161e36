/* Checks the files that a command is to write. Paths are resolved first, so a link to an input is
 * noticed too. */
#include "cli/options/outputs.h"

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/read/binary/binary.h"
#include "cli/read/files.h"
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
    const size_t beside = list_inputs(parsed, inputs);
    for (size_t i = 0; exists && i < beside + parsed->paths.count; i++) {
        const char *name = i < beside ? inputs[i] : file_at(&parsed->paths, i - beside);
        const int found = strcmp(name, "-") == 0 ? fstat(STDIN_FILENO, &other) : stat(name, &other);
        if (found == 0 && same_file(&own, &other))
            return FAIL("%s: this is an input, and would be overwritten (name another file)", path);
    }
    char place[PATH_MAX];
    if (!resolve_path(path, target))
        return cannot_write(path);
    memcpy(place, target, PATH_MAX);
    return access(dirname(place), W_OK) == 0 || cannot_write(path);
}

bool check_outputs(const arguments *parsed)
{
    static const flag_id outputs[] = {FLAG_LABELS, FLAG_OUTPUT, FLAG_REPORT, FLAG_SAVE};
    char targets[LENGTH(outputs)][PATH_MAX] = {""};
    for (size_t i = 0; i < LENGTH(outputs); i++) {
        if (!check_output(parsed, parsed->given[outputs[i]], targets[i]))
            return false;
        for (size_t j = 0; *targets[i] && j < i; j++)
            if (strcmp(targets[i], targets[j]) == 0)
                return FAIL("%s: %s and %s name the same file", parsed->given[outputs[i]],
                            flags[outputs[j]].name, flags[outputs[i]].name);
    }
    return true;
}

static bool can_read_again(const arguments *parsed)
{
    const char *pipe;
    return files_can_be_read_again(&parsed->paths, &pipe) ||
           FAIL("%s: --output reads the rows of Parquet again, so that must be a file, not a pipe",
                input_name(pipe));
}

/* Whether whole numbers fit shows only when they are written. */
static bool may_fit(file_format format, exemplar_type type)
{
    const number_format numbers = numbers_of_format(format);
    return numbers.kind == 'i' || type == type_for(numbers);
}

static bool has_room_for_columns(const arguments *parsed, const layout *columns, file_format format)
{
    const char *path = parsed->given[FLAG_OUTPUT];
    const bool is_table = !columns->is_text || columns->format == FORMAT_TEXT ||
                          columns->format == FORMAT_JSON_LINES || parsed->reading.has_distances;
    if (format != FORMAT_PARQUET && (format != FORMAT_TEXT || !is_table))
        return FAIL("%s: --cluster-columns needs a format with columns: CSV, JSON Lines or Parquet",
                    path);
    for (size_t c = 0; columns->names && !parsed->reading.has_distances && c < columns->width; c++)
        if (strcmp(columns->names[c], RANK_COLUMN) == 0 ||
            strcmp(columns->names[c], SIZE_COLUMN) == 0)
            return FAIL("%s has a column %s already, so --cluster-columns cannot add it",
                        input_name(parsed->data), columns->names[c]);
    return true;
}

bool check_fit(const arguments *parsed, const layout *columns)
{
    const image_shape *image = &parsed->image;
    const size_t pixels = image->height * image->width * image->channels;
    if (pixels > 0 && pixels != columns->used)
        return FAIL("--image %s needs %zu columns, but %s has %zu", parsed->given[FLAG_IMAGE],
                    pixels, input_name(parsed->data), columns->used);
    /* With a pool, the rows that are written are its own. */
    const char *path = parsed->given[FLAG_FROM] ? NULL : parsed->given[FLAG_OUTPUT];
    const file_format format = path ? format_of_name(path) : FORMAT_TEXT;
    if (path && parsed->given[FLAG_CLUSTER_COLUMNS] &&
        !has_room_for_columns(parsed, columns, format))
        return false;
    const bool has_records =
        !columns->is_text && parsed->options.metric != EXEMPLAR_METRIC_PRECOMPUTED;
    const bool is_table = columns->format == FORMAT_TEXT && strchr(",;|\t", columns->separator) &&
                          parsed->options.metric != EXEMPLAR_METRIC_PRECOMPUTED;
    if (path && has_records && columns->format == FORMAT_PARQUET &&
        (format == FORMAT_TEXT || format == FORMAT_PARQUET))
        return can_read_again(parsed);
    if (format == FORMAT_TEXT ||
        (format == FORMAT_PARQUET
             ? has_records || is_table
             : has_records && (format == FORMAT_NPY || may_fit(format, columns->type))))
        return true;
    return FAIL(
        "%s: --output keeps rows as they are, and these do not fit that format (name a .csv "
        "file)",
        path);
}
