/* Lists the files of a folder, and reads one after another. The first tells the columns, which the
 * others must have too. */
#include "cli/read/files.h"

#include "cli/read/table.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define DIGITS "0123456789"

/* Links may lead in a circle. */
enum { MOST_DEPTH = 16 };

/* Runs of digits compare as numbers, so part-2 comes before part-10. */
static int compare_naturally(const struct dirent **left, const struct dirent **right)
{
    for (const char *a = (*left)->d_name, *b = (*right)->d_name; *a || *b;) {
        const bool are_numbers = strspn(a, DIGITS) && strspn(b, DIGITS);
        a += are_numbers ? strspn(a, "0") : 0;
        b += are_numbers ? strspn(b, "0") : 0;
        const size_t length = are_numbers ? strspn(a, DIGITS) : 1;
        if (are_numbers && length != strspn(b, DIGITS))
            return length < strspn(b, DIGITS) ? -1 : 1;
        const int order = strncmp(a, b, length);
        if (order != 0)
            return order;
        a += length;
        b += length;
    }
    return strcmp((*left)->d_name, (*right)->d_name);
}

/* Spark and others mark their bookkeeping with an underscore. */
static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_name[0] != '_';
}

static bool is_about_the_data(const char *name)
{
    const char *ending = strrchr(name, '.') ? strrchr(name, '.') : "";
    const span whole = {name, strlen(name)};
    const bool is_prose = !*ending || strcmp(ending, ".txt") == 0 || strcmp(ending, ".rst") == 0;
    return (is_prose && (span_starts(whole, "readme") || span_starts(whole, "licen"))) ||
           strcmp(ending, ".md") == 0 || strcmp(ending, ".json") == 0 ||
           strcmp(ending, ".crc") == 0;
}

static bool add_copy(array *paths, const char *path)
{
    char *copy = copy_text(path, strlen(path));
    if (copy && array_append(paths, (const void *)&copy, sizeof copy))
        return true;
    free(copy);
    return false;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is limited. */
static bool add_path(array *paths, const char *path, int depth, listing *passed)
{
    struct stat about;
    if (strcmp(path, "-") == 0 || stat(path, &about) != 0 || !S_ISDIR(about.st_mode))
        return add_copy(paths, path);
    struct dirent **entries;
    const int count =
        depth < MOST_DEPTH ? scandir(path, &entries, is_visible, compare_naturally) : -1;
    if (count < 0)
        return FAIL("%s: %s", path,
                    depth < MOST_DEPTH ? strerror(errno) : "the folders lie too deep");
    bool done = true;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        const size_t room = strlen(path) + strlen(name) + 2;
        char *inner = done ? allocate_zeros(room, 1) : NULL;
        if (inner)
            snprintf(inner, room, "%s%s%s", path, path[strlen(path) - 1] == '/' ? "" : "/", name);
        if (is_about_the_data(name))
            listing_add(passed, quote(name, strlen(name)).text);
        done = inner && (is_about_the_data(name) || add_path(paths, inner, depth + 1, passed));
        free(inner);
        free(entries[i]);
    }
    free((void *)entries);
    return done;
}

bool files_add(array *paths, const char *path)
{
    const size_t before = paths->count;
    listing passed = {0};
    const bool done = add_path(paths, path, 0, &passed);
    listing_note(&passed, path, "what is not data is passed over", "file");
    return done && (paths->count > before || FAIL("%s: the folder has no files of data", path));
}

void files_free(array *paths)
{
    for (size_t i = 0; i < paths->count; i++)
        free((void *)file_at(paths, i));
    free(paths->data);
    *paths = (array){0};
}

typedef struct {
    row_sink sink;
    const char *path;
    size_t file, start; /* the second counts the input rows of the files before it */
    size_t rows, input_rows;
    exemplar_type type;
    array origins;
} joining;

static bool join_batch(void *context, const batch *rows)
{
    joining *own = context;
    if (own->rows > 0 && rows->numbers.type != own->type)
        return FAIL("%s: its numbers are of another type than those of the files before it",
                    own->path);
    own->type = rows->numbers.type;
    own->rows += rows->numbers.rows;
    own->input_rows = own->start + rows->input_rows;
    own->origins.count = 0;
    if (!array_extend(&own->origins, rows->origins, rows->numbers.rows, sizeof(row_origin)))
        return false;
    for (size_t i = 0; i < rows->numbers.rows; i++)
        ((row_origin *)own->origins.data)[i].number += own->start;
    return own->sink.take(own->sink.context, &(batch){rows->numbers, own->origins.data,
                                                      own->input_rows, own->file, own->start});
}

bool files_stream(const char *path, const read_options *options, layout *columns, row_sink sink)
{
    if (!options->paths)
        return table_stream(path, options, columns, sink);
    joining own = {sink};
    read_options part = *options;
    part.map = options->paths->count == 1 ? options->map : NULL;
    bool done = true;
    for (; done && own.file < options->paths->count; own.file++) {
        layout later = {0};
        own.path = file_at(options->paths, own.file);
        own.start = own.input_rows;
        done = table_stream(own.path, &part, part.continues ? &later : columns,
                            (row_sink){join_batch, &own});
        layout_free(&later);
        /* Parquet without rows tells no columns. */
        part.continues = columns->width > 0;
        part.like = part.continues ? columns : part.like;
    }
    free(own.origins.data);
    return done && table_check_rows(path, own.rows, own.input_rows);
}
