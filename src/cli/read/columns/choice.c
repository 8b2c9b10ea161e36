/* Finds the columns that flags name, and changes their roles and kinds. */
#include "cli/read/columns/choice.h"

#include "cli/base/suggest.h"
#include "cli/read/columns/folders.h"

#include <stdlib.h>

static bool has_name(const char *own, span name, bool in_any_case)
{
    const span whole = span_of(own), stem = vector_of_element(whole);
    return (whole.length == name.length || stem.length == name.length) && name.length > 0 &&
           (in_any_case ? strncasecmp : strncmp)(own, name.text, name.length) == 0;
}

static bool mark_named(const layout *columns, span name, bool *listed)
{
    bool found = false;
    for (int in_any_case = 0; columns->names && in_any_case <= 1 && !found; in_any_case++)
        for (size_t c = 0; c < columns->width; c++)
            if (has_name(columns->names[c], name, in_any_case))
                found = listed[c] = true;
    return found;
}

static bool refuse_name(const layout *columns, span item, const char *file)
{
    suggestion nearest = suggest_for(item.text, item.length);
    for (size_t c = 0; columns->names && c < columns->width; c++) {
        const span whole = span_of(columns->names[c]), stem = vector_of_element(whole);
        suggest_word(&nearest, whole.text, stem.length ? stem.length : whole.length);
    }
    return FAIL("%s has no column \"%s\"%s", file, quote(item.text, item.length).text,
                columns->names ? nearest.advice : ", as it has no header (give numbers)");
}

bool mark_columns(const layout *columns, span item, bool *listed, const char *file)
{
    /* A header that starts like a comment has lost that mark. */
    span bare = item;
    while (bare.length > 0 && strchr("#%/ ", *bare.text))
        bare = (span){bare.text + 1, bare.length - 1};
    if (mark_named(columns, item, listed) || mark_named(columns, bare, listed))
        return true;
    const span start = span_before(item, '-');
    size_t first, last;
    if (!read_count(start, &first) ||
        !read_count(start.length < item.length ? span_after(item, start.length + 1) : start,
                    &last) ||
        last < first)
        return refuse_name(columns, item, file);
    if (last >= columns->width)
        return FAIL("%s has no column %zu, as it has %zu columns (column numbers start at 0)", file,
                    last, columns->width);
    for (size_t c = first; c <= last; c++)
        listed[c] = true;
    return true;
}

/* The whole list may be one name with a comma in it. */
static bool mark_list(const reading *file, const char *list, bool *listed)
{
    memset(listed, 0, file->columns->width * sizeof *listed);
    if (!list || mark_named(file->columns, span_of(list), listed))
        return true;
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (!mark_columns(file->columns, span_trim(list, list + length), listed, file->in.name))
            return false;
    }
    return true;
}

static bool set_aside(const reading *file, row_side side, bool *listed)
{
    layout *columns = file->columns;
    const char *name = file->options->side_names[side];
    if (!name || is_side_of_folder(file, side))
        return true;
    memset(listed, 0, columns->width * sizeof *listed);
    if (!mark_columns(columns, span_of(name), listed, file->in.name))
        return FAIL("%s takes a column or a file, and there is no such file either",
                    side_table[side].flag);
    size_t count = 0;
    for (size_t c = 0; c < columns->width; c++)
        if (listed[c]) {
            columns->roles[c] = ROLE_SIDE;
            columns->sides[side] = c + 1;
            count++;
        }
    for (size_t f = 0; f < columns->field_count; f++)
        if (columns->fields[f].form != FORM_PLAIN &&
            columns->sides[side] - 1 - columns->fields[f].first < columns->fields[f].width)
            return FAIL(
                "%s: \"%s\" is a list or a part of one, but %s takes a column of single values",
                file->in.name, quote(name, strlen(name)).text, side_table[side].flag);
    return count == 1 || FAIL("%s: \"%s\" stands for %zu columns, but must be one", file->in.name,
                              quote(name, strlen(name)).text, count);
}

/* An array has only numbers, and so has a vector. Those are the categories as they stand. */
static void make_categories(layout *columns, const bool *listed)
{
    for (column_run run = {0}; next_run(columns, &run);)
        for (size_t c = run.first; c < run.first + run.width; c++)
            if (listed[c]) {
                columns->roles[c] = ROLE_USED;
                columns->kinds[c] = columns->fields && !run.is_vector ? KIND_CATEGORY : KIND_CODE;
            }
}

bool set_sides_aside(const reading *file)
{
    layout *columns = file->columns;
    bool *listed = allocate_zeros(columns->width, sizeof *listed), done = listed != NULL;
    for (row_side side = 0; done && side < SIDES; side++)
        if (file->options->pool_sides[side])
            mark_named(columns, span_of(file->options->pool_sides[side]), listed);
    for (size_t c = 0; done && c < columns->width; c++)
        columns->roles[c] = listed[c] ? ROLE_IGNORED : columns->roles[c];
    for (row_side side = 0; done && side < SIDES; side++)
        done = set_aside(file, side, listed);
    free(listed);
    return done;
}

bool apply_choices(const reading *file)
{
    layout *columns = file->columns;
    const read_options *options = file->options;
    bool *listed = allocate_zeros(columns->width, sizeof *listed);
    bool done = listed && mark_list(file, options->named_categories, listed);
    if (done)
        make_categories(columns, listed);
    done = done && mark_list(file, options->columns, listed);
    for (size_t c = 0; done && options->columns && c < columns->width; c++)
        if (listed[c] || (columns->roles[c] != ROLE_TEXT && columns->roles[c] != ROLE_INDEX))
            columns->roles[c] = listed[c] ? ROLE_USED : ROLE_IGNORED;
    done = done && mark_list(file, options->ignore, listed);
    for (size_t c = 0; done && c < columns->width; c++)
        columns->roles[c] = listed[c] ? ROLE_IGNORED : columns->roles[c];
    free(listed);
    return done && set_sides_aside(file);
}
