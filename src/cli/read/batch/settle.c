/* Settles which of a file's columns are used. It applies --columns and --ignore, or follows the
 * layout of DATA for a file beside it. */
#include "cli/read/batch/settle.h"

#include "cli/base/message.h"
#include "cli/base/suggest.h"
#include "cli/read/batch/places.h"

#include <stdlib.h>

static bool mark_named(const layout *columns, const char *name, size_t length, bool *listed,
                       suggestion *nearest)
{
    bool found = false;
    for (size_t c = 0; columns->names && c < columns->width; c++) {
        const char *own = columns->names[c];
        if ((strncmp(own, name, length) == 0 && !own[length]) ||
            is_element(columns, c, name, length))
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
        if (columns->width != like->width)
            return true;
        memcpy(columns->roles, like->roles, like->width * sizeof *like->roles);
        memcpy(columns->kinds, like->kinds, like->width * sizeof *like->kinds);
        columns->swaps_places = like->swaps_places;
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
        columns->kinds[c] = like->kinds[other];
    }
    return true;
}

/* One more of DATA's files must have the very columns of the first. */
static bool continue_from(layout *columns, const layout *first, const char *file)
{
    if (columns->is_text != first->is_text ||
        (columns->format == FORMAT_PARQUET) != (first->format == FORMAT_PARQUET) ||
        !columns->names != !first->names)
        return FAIL(
            "%s: this is of another kind than the first file, or only one of them has a header",
            file);
    if (columns->width != first->width)
        return FAIL("%s has %zu columns, but the first file has %zu", file, columns->width,
                    first->width);
    for (size_t c = 0; columns->names && c < columns->width; c++)
        if (strcmp(columns->names[c], first->names[c]) != 0)
            return FAIL("%s has the column %s where the first file has %s", file,
                        label_of(columns, c).text, label_of(first, c).text);
    memcpy(columns->roles, first->roles, first->width * sizeof *first->roles);
    memcpy(columns->kinds, first->kinds, first->width * sizeof *first->kinds);
    columns->swaps_places = first->swaps_places;
    columns->used = first->used;
    return true;
}

static bool set_aside(layout *columns, const char *name, column_role role, const char *file)
{
    if (!name)
        return true;
    bool *listed = allocate_zeros(columns->width, sizeof *listed);
    bool done = listed && (mark_item(columns, name, strlen(name), listed, file) ||
                           FAIL("%s takes a column or a file, and there is no such file either",
                                role == ROLE_GROUP ? "--groups" : "--costs"));
    size_t count = 0;
    for (size_t c = 0; done && c < columns->width; c++)
        if (listed[c]) {
            columns->roles[c] = role;
            count++;
        }
    free(listed);
    return done && (count == 1 || FAIL("%s: \"%s\" stands for %zu columns, but must be one", file,
                                       quote(name, strlen(name)).text, count));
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
    if (options->continues)
        return continue_from(columns, like, file);
    if (like && options->may_be_column && like->used > 1 && count_role(columns, ROLE_USED) == 1)
        like = NULL;
    if (like ? !imitate(columns, like, file)
             : !apply_list(columns, options->columns, true, file) ||
                   !apply_list(columns, options->ignore, false, file))
        return false;
    if (!set_aside(columns, options->group_column, ROLE_GROUP, file) ||
        !set_aside(columns, options->cost_column, ROLE_COST, file) ||
        (options->has_places && (options->is_data || (like && columns->names)) &&
         !find_places(columns, file)))
        return false;
    columns->used = count_role(columns, ROLE_USED);
    if (columns->used == 0)
        return FAIL("%s: no column of numbers is left%s", file,
                    options->is_data && !options->categories && layout_has_text(columns)
                        ? " (--metric gower takes words as categories)"
                        : "");
    if (like) {
        remark(columns, ~(1U << ROLE_USED), file, "what the data does not use is left out");
        return true;
    }
    remark(columns, 1U << ROLE_EMPTY, file, "what is empty is left out");
    if (!options->is_data)
        return true;
    remark(columns, 1U << ROLE_TEXT, file,
           options->categories
               ? "text that nearly always differs is left out of the distances, and names the rows"
               : "text is left out of the distances, and names the rows");
    listing categories = {0};
    for (size_t c = 0; c < columns->width; c++)
        if (columns->roles[c] == ROLE_USED && columns->kinds[c] == KIND_CATEGORY)
            listing_add(&categories, label_of(columns, c).text);
    listing_note(&categories, file, "words are taken for categories", "column");
    remark(columns, 1U << ROLE_INDEX, file, "an index is left out");
    if (options->columns || options->ignore || (options->has_places && columns->width > 2))
        remark(columns, 1U << ROLE_USED, file, "the distances use");
    return true;
}
