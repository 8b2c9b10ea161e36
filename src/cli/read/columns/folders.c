/* Reads names and values from a path, as Hive, Spark and Arrow write them. */
#include "cli/read/columns/folders.h"

#include "cli/base/names.h"
#include "cli/read/batch/cells.h"

#include <ctype.h>
#include <stdlib.h>

/* %2F stands for a slash, and so on. */
static char *unescape(span text)
{
    char *plain =
             copy_text(text.text, span_is(text, "__HIVE_DEFAULT_PARTITION__") ? 0 : text.length),
         *to = plain;
    if (!plain)
        return NULL;
    for (const char *from = plain; *from; from++) {
        const bool is_escape =
            *from == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2]);
        *to++ = (char)(is_escape ? strtol((char[]){from[1], from[2], 0}, NULL, 16) : *from);
        from += is_escape ? 2 : 0;
    }
    char *name = name_as_utf8(plain, (size_t)(to - plain));
    free(plain);
    return name;
}

static bool has_column(const layout *columns, const char *name)
{
    for (size_t c = 0; columns->names && c < columns->width; c++)
        if (strcmp(columns->names[c], name) == 0)
            return true;
    return false;
}

bool list_folders(const char *path, const read_options *options, array *folders)
{
    if (!options->paths || options->has_distances || options->shared_path > strlen(path))
        return true;
    path += options->shared_path;
    for (const char *end; (end = strchr(path, '/')); path = end + 1) {
        const span whole = {path, (size_t)(end - path)}, name = span_before(whole, '=');
        if (name.length == 0 || name.length == whole.length)
            continue;
        const folder own = {unescape(name), unescape(span_after(whole, name.length + 1))};
        if (!own.name || !own.value || !array_append(folders, &own, sizeof own)) {
            free(own.name);
            free(own.value);
            return false;
        }
    }
    return true;
}

const char *find_folder(const array *folders, span name)
{
    for (const folder *own = folders->data;
         own && own < (const folder *)folders->data + folders->count; own++)
        if (span_is(name, own->name))
            return own->value;
    return NULL;
}

/* A file that has the column itself keeps its own, so such a folder moves to the end. */
bool add_folders(reading *file)
{
    layout *columns = file->columns;
    bool done = list_folders(file->in.name, file->options, &file->folders);
    folder *all = file->folders.data;
    for (size_t i = 0; done && columns->names && i < file->folders.count; i++) {
        const folder own = all[i];
        if (has_column(columns, own.name))
            continue;
        all[i] = all[columns->folder_count];
        all[columns->folder_count++] = own;
        done = layout_add_column(columns, own.name, ROLE_IGNORED);
        if (done && columns->facts)
            columns->facts[columns->width - 1] = (field_facts){.words = 1, .is_category = true};
    }
    return done;
}

static const char *side_value(const reading *file, row_side side)
{
    const char *name = file->options->side_names[side];
    return name && !file->columns->names ? find_folder(&file->folders, span_of(name)) : NULL;
}

bool is_side_of_folder(const reading *file, row_side side)
{
    return side_value(file, side) != NULL;
}

bool take_sides_of_folders(reading *file)
{
    row_draft row = {file};
    for (row_side side = 0; side < SIDES; side++) {
        const char *name = file->options->side_names[side], *value = side_value(file, side);
        if (name && !value && !file->columns->sides[side])
            return FAIL("%s lies in no folder %s=..., as the first file does", file->in.name, name);
        if (value && !take_side_text(&row, side, file->columns->width, span_of(value)))
            return false;
    }
    file->common = row.origin;
    return !row.is_incomplete || FAIL("%s: its folder has no number for its rows", file->in.name);
}
