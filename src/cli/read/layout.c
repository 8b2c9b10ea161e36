/* Settles which of a file's columns are used. It applies --columns and --ignore, or follows the
 * layout of DATA for a file beside it. */
#include "cli/read/layout.h"

#include "cli/base/array.h"
#include "cli/base/message.h"
#include "cli/base/suggest.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool layout_init(layout *columns, size_t width)
{
    columns->width = columns->used = width;
    columns->roles = allocate_zeros(width, sizeof *columns->roles);
    return columns->roles != NULL;
}

void layout_free(layout *columns)
{
    for (size_t c = 0; columns->names && c < columns->width; c++)
        free(columns->names[c]);
    free((void *)columns->names);
    free(columns->roles);
    free(columns->header);
    *columns = (layout){0};
}

column_label label_of(const layout *columns, size_t column)
{
    column_label label;
    const char *name = columns->names && column < columns->width ? columns->names[column] : "";
    if (*name)
        snprintf(label.text, sizeof label.text, "\"%s\"", quote(name, strlen(name)).text);
    else
        snprintf(label.text, sizeof label.text, "%zu", column);
    return label;
}

const char *used_name(const layout *columns, size_t n)
{
    for (size_t c = 0; columns->names && c < columns->width; c++)
        if (columns->roles[c] == ROLE_USED && n-- == 0)
            return columns->names[c];
    return NULL;
}

static bool mark_named(const layout *columns, const char *name, size_t length, bool *listed,
                       suggestion *nearest)
{
    bool found = false;
    for (size_t c = 0; columns->names && c < columns->width; c++) {
        const char *own = columns->names[c];
        if (strlen(own) == length && strncmp(own, name, length) == 0)
            found = listed[c] = true;
        else if (nearest)
            suggest_word(nearest, own, strlen(own));
    }
    return found;
}

/* A name, a number, or a range such as 3-7. */
static bool mark_item(const layout *columns, const char *item, size_t length, bool *listed,
                      const char *file)
{
    suggestion nearest = suggest_for(item, length);
    /* A header that starts like a comment has lost that mark. */
    const size_t mark = strspn(item, "#%/ ");
    if (mark_named(columns, item, length, listed, &nearest) ||
        (mark > 0 && mark <= length &&
         mark_named(columns, item + mark, length - mark, listed, NULL)))
        return true;
    char *end = (char *)item;
    const unsigned long long first = strspn(item, "0123456789") ? strtoull(item, &end, 10) : 0;
    const bool is_range = end > item && *end == '-' && strspn(end + 1, "0123456789");
    const unsigned long long last = is_range ? strtoull(end + 1, &end, 10) : first;
    if (length == 0 || end != item + length || last < first)
        return FAIL("%s has no column \"%s\"%s", file, quote(item, length).text,
                    columns->names ? nearest.advice : ", as it has no header (give numbers)");
    if (last >= columns->width)
        return FAIL("%s has no column %llu, as it has %zu columns (column numbers start at 0)",
                    file, last, columns->width);
    for (size_t c = (size_t)first; c <= last; c++)
        listed[c] = true;
    return true;
}

static bool apply_list(layout *columns, const char *list, bool keeps, const char *file)
{
    if (!list)
        return true;
    bool *listed = allocate_zeros(columns->width, sizeof *listed);
    bool done = listed != NULL;
    /* The whole list may be one name with a comma in it. */
    if (done && !mark_named(columns, list, strlen(list), listed, NULL))
        for (size_t length; done && *list; list += length + (list[length] == ',')) {
            list += strspn(list, " ");
            length = strcspn(list, ",");
            done = mark_item(columns, list, length, listed, file);
        }
    for (size_t c = 0; done && c < columns->width; c++)
        if (listed[c])
            columns->roles[c] = keeps ? ROLE_USED : ROLE_IGNORED;
        else if (keeps && columns->roles[c] != ROLE_TEXT && columns->roles[c] != ROLE_INDEX)
            columns->roles[c] = ROLE_IGNORED;
    free(listed);
    return done;
}

/* Columns are matched by name if both files have names, and by place if they are as wide. */
static bool imitate(layout *columns, const layout *like, const char *file)
{
    if (!columns->names || !like->names) {
        if (columns->width == like->width)
            memcpy(columns->roles, like->roles, like->width * sizeof *like->roles);
        return true;
    }
    for (size_t c = 0; c < columns->width; c++)
        columns->roles[c] = ROLE_IGNORED;
    for (size_t other = 0, c = 0; other < like->width; other++) {
        if (like->roles[other] != ROLE_USED)
            continue;
        size_t tried = 0;
        for (; tried < columns->width && (columns->roles[c] == ROLE_USED ||
                                          strcmp(columns->names[c], like->names[other]) != 0);
             tried++)
            c = (c + 1) % columns->width;
        if (tried == columns->width)
            return FAIL("%s lacks the column %s of the data (--ignore leaves a column out)", file,
                        label_of(like, other).text);
        columns->roles[c] = ROLE_USED;
    }
    return true;
}

static size_t count_role(const layout *columns, column_role role)
{
    size_t count = 0;
    for (size_t c = 0; c < columns->width; c++)
        count += columns->roles[c] == role;
    return count;
}

bool layout_has_text(const layout *columns)
{
    return count_role(columns, ROLE_TEXT) > 0;
}

/* `roles` has a bit for each role. */
static void remark(const layout *columns, unsigned roles, const char *file, const char *reason)
{
    listing found = {0};
    for (size_t c = 0; c < columns->width; c++)
        if (roles >> columns->roles[c] & 1)
            listing_add(&found, found.count < MOST_NAMED ? label_of(columns, c).text : "");
    listing_note(&found, file, reason, "column");
}

bool layout_settle(layout *columns, const read_options *options, const char *file)
{
    const layout *like = options->like;
    if (like && options->may_be_column && like->used > 1 && count_role(columns, ROLE_USED) == 1)
        like = NULL;
    if (like ? !imitate(columns, like, file)
             : !apply_list(columns, options->columns, true, file) ||
                   !apply_list(columns, options->ignore, false, file))
        return false;
    columns->used = count_role(columns, ROLE_USED);
    if (columns->used == 0)
        return FAIL("%s: no column of numbers is left", file);
    if (like) {
        remark(columns, ~(1U << ROLE_USED), file, "what the data does not use is left out");
        return true;
    }
    remark(columns, 1U << ROLE_EMPTY, file, "what is empty is left out");
    if (!options->is_data)
        return true;
    remark(columns, 1U << ROLE_TEXT, file, "text is left out of the distances, and names the rows");
    remark(columns, 1U << ROLE_INDEX, file, "an index is left out");
    if (options->columns || options->ignore)
        remark(columns, 1U << ROLE_USED, file, "the distances use");
    return true;
}
