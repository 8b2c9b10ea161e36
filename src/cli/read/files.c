/* Lists the files of a folder, and reads one after another. All are surveyed first, so that
 * none has more say over the columns than another. */
#include "cli/read/files.h"

#include "cli/base/names.h"
#include "cli/read/columns/shards.h"
#include "cli/read/matrix/pairs.h"
#include "cli/read/table.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* Links may lead in a circle. */
enum { MOST_DEPTH = 16 };

static int compare_entries(const struct dirent **left, const struct dirent **right)
{
    return compare_naturally((*left)->d_name, (*right)->d_name);
}

/* Spark and others mark their bookkeeping with an underscore. */
static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_name[0] != '_';
}

/* Spark calls its shards of JSON Lines part-0000.json and so on. */
static bool is_about_the_data(const char *name)
{
    const char *ending = strrchr(name, '.') ? strrchr(name, '.') : "";
    const span whole = {name, strlen(name)};
    const bool is_prose = !*ending || strcmp(ending, ".txt") == 0 || strcmp(ending, ".rst") == 0;
    return (is_prose && (span_starts(whole, "readme") || span_starts(whole, "licen"))) ||
           strcmp(ending, ".md") == 0 ||
           (strcmp(ending, ".json") == 0 && !span_starts(whole, "part-")) ||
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
        depth < MOST_DEPTH ? scandir(path, &entries, is_visible, compare_entries) : -1;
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
    size_t file, start; /* the second counts the input rows of the files before it */
    size_t rows, input_rows;
    array origins;
} joining;

static bool join_batch(void *context, const batch *rows)
{
    joining *own = context;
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

bool files_can_be_read_again(const array *paths, const char **pipe)
{
    for (size_t i = 0; i < paths->count; i++) {
        struct stat about;
        *pipe = file_at(paths, i);
        if (strcmp(*pipe, "-") == 0 || (stat(*pipe, &about) == 0 && !S_ISREG(about.st_mode)))
            return false;
    }
    return true;
}

size_t files_shared_path(char *const *words, size_t count)
{
    size_t length = strlen(words[0]);
    struct stat about;
    if (count == 1 && stat(words[0], &about) == 0 && S_ISDIR(about.st_mode))
        return length;
    for (size_t i = 1; i < count; i++)
        while (strncmp(words[0], words[i], length) != 0)
            length--;
    while (length > 0 && words[0][length - 1] != '/')
        length--;
    return length;
}

static bool survey_files(const read_options *options, layout *all)
{
    read_options part = *options;
    part.surveys = true;
    const bool was_quiet = silence_notes(true);
    bool done = true;
    for (size_t i = 0; done && i < options->paths->count; i++) {
        layout one = {0};
        const char *path = file_at(options->paths, i);
        done = table_stream(path, &part, all->width ? &one : all, (row_sink){0}) &&
               (one.width == 0 || shard_merge(all, &one, path));
        layout_free(&one);
    }
    silence_notes(was_quiet);
    if (done && all->has_uneven_arrays)
        note("the files are arrays of one dimension that differ in length, so they are taken for "
             "the parts of one column, and not for rows");
    return done;
}

static bool read_files(const char *path, const read_options *options, layout *columns,
                       row_sink sink)
{
    joining own = {sink};
    layout all = {0};
    read_options part = *options;
    const size_t count = options->paths->count;
    const bool surveys = count > 1 && needs_facts(options) &&
                         files_can_be_read_again(options->paths, &(const char *){0});
    part.map = count == 1 ? options->map : NULL;
    part.surveyed = surveys ? &all : NULL;
    bool done = !surveys || survey_files(options, &all);
    for (; done && own.file < count; own.file++) {
        layout later = {0};
        own.start = own.input_rows;
        done = table_stream(file_at(options->paths, own.file), &part,
                            part.continues ? &later : columns, (row_sink){join_batch, &own});
        layout_free(&later);
        /* Parquet without rows tells no columns. */
        part.like = !part.continues && columns->width > 0 ? columns : part.like;
        part.continues = part.continues || columns->width > 0;
    }
    layout_free(&all);
    free(own.origins.data);
    return done && table_check_rows(path, own.rows, own.input_rows);
}

bool files_stream(const char *path, const read_options *options, layout *columns, row_sink sink)
{
    pair_list pairs = {columns, sink};
    read_options own = *options;
    own.sites = options->has_distances && options->is_data ? &pairs.sites : NULL;
    const bool done = (own.paths ? read_files : table_stream)(path, &own, columns,
                                                              (row_sink){pairs_take, &pairs}) &&
                      pairs_hand_over(&pairs, input_name(path));
    pairs_free(&pairs);
    return done;
}
