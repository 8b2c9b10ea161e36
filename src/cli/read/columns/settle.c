/* Takes the steps in their order: the folders' columns, what the facts say, what the user says, and
 * what the metric needs. A later file of DATA follows the first, and a file beside DATA follows it
 * by name. */
#include "cli/read/columns/settle.h"

#include "cli/base/suggest.h"
#include "cli/read/columns/choice.h"
#include "cli/read/columns/folders.h"
#include "cli/read/columns/places.h"
#include "cli/read/columns/remarks.h"
#include "cli/read/columns/roles.h"
#include "cli/read/columns/shards.h"

static void adopt_column(layout *columns, size_t c, const layout *like, size_t other)
{
    columns->roles[c] = like->roles[other] == ROLE_SIDE ? ROLE_IGNORED : like->roles[other];
    if (like->kinds[other] != KIND_NUMBER || columns->kinds[c] != KIND_TRUTH)
        columns->kinds[c] = like->kinds[other];
    columns->levels[c] = like->levels[other];
}

static bool refuse_lack(const reading *file, const layout *like, size_t column)
{
    const layout *columns = file->columns;
    suggestion nearest = suggest_for(like->names[column], strlen(like->names[column]));
    for (size_t c = 0; c < columns->width; c++)
        if (columns->roles[c] != ROLE_USED)
            suggest_word(&nearest, columns->names[c], strlen(columns->names[c]));
    return FAIL("%s lacks the column %s of the %s%s", file->in.name, label_of(like, column).text,
                file->options->is_for_model ? "model" : "data (--ignore leaves a column out)",
                nearest.advice);
}

/* Columns are matched by name if both files have names, and by place if they are as wide. */
static bool imitate(const reading *file, const layout *like)
{
    layout *columns = file->columns;
    columns->has_signed_bytes = like->has_signed_bytes;
    if (!columns->names || !like->names) {
        for (size_t c = 0; columns->width == like->width && c < like->width; c++)
            adopt_column(columns, c, like, c);
        columns->swaps_places = columns->width == like->width && like->swaps_places;
        return true;
    }
    for (size_t c = 0; c < columns->width; c++)
        columns->roles[c] =
            file->options->is_pool && columns->roles[c] == ROLE_TEXT ? ROLE_TEXT : ROLE_IGNORED;
    for (size_t other = 0, c = 0; other < like->width; other++) {
        if (like->roles[other] != ROLE_USED)
            continue;
        size_t tried = 0;
        for (; tried < columns->width && (columns->roles[c] == ROLE_USED ||
                                          strcmp(columns->names[c], like->names[other]) != 0);
             tried++)
            c = (c + 1) % columns->width;
        if (tried == columns->width)
            return refuse_lack(file, like, other);
        adopt_column(columns, c, like, other);
    }
    return true;
}

static bool choose_beside(const reading *file, const layout *like)
{
    layout *columns = file->columns;
    const bool is_matched = columns->names ? like->names != NULL : columns->width == like->width;
    return (is_matched || choose_vector(file)) && imitate(file, like) && set_sides_aside(file) &&
           (!file->options->has_places || !columns->names || find_places(file));
}

static bool choose(reading *file)
{
    const read_options *options = file->options;
    layout *columns = file->columns;
    for (column_run run = {0}; options->takes_all_plain && next_run(columns, &run);)
        for (size_t c = run.first; run.is_vector && c < run.first + run.width; c++)
            columns->roles[c] = ROLE_IGNORED;
    if (!apply_choices(file))
        return false;
    if (options->has_places && options->is_data)
        return find_places(file);
    return find_pairs(file) && (options->columns || options->categories || choose_vector(file));
}

bool settle_columns(reading *file)
{
    layout *columns = file->columns;
    const read_options *options = file->options;
    const char *name = file->in.name;
    if (!add_folders(file) || !layout_make_fields(columns))
        return false;
    file->is_surveyed = options->surveys;
    if (options->surveys)
        return false;
    if (options->continues)
        return shard_follow(columns, options->like, name) && take_sides_of_folders(file);
    if (options->surveyed)
        shard_take_survey(columns, options->surveyed);
    if (!find_roles(file))
        return false;
    const layout *like = options->like;
    if (like && options->may_be_column && like->used > 1 && count_role(columns, ROLE_USED) == 1)
        like = NULL;
    if (!(like ? choose_beside(file, like) : choose(file)) || !take_sides_of_folders(file))
        return false;
    columns->used = count_role(columns, ROLE_USED);
    if (columns->used == 0)
        return FAIL("%s: no column of numbers is left%s", name,
                    options->is_data && !options->categories && layout_has_text(columns)
                        ? " (--metric gower takes words as categories)"
                        : "");
    if (!find_type(file))
        return false;
    remark_on_columns(file, like != NULL);
    return true;
}
