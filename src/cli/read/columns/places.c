/* Looks for words such as "lat" and "origin" in the columns' names. A word may be part of a
 * name, as in pickup_lat or decimalLatitude. */
#include "cli/read/columns/places.h"

#include "cli/read/columns/roles.h"

#include <ctype.h>

static bool is_edge(const char *name, const char *at)
{
    return at == name || !isalpha((unsigned char)at[-1]) || !isalpha((unsigned char)*at) ||
           (islower((unsigned char)at[-1]) && isupper((unsigned char)*at));
}

/* 2 if it is one of the words, 1 if it has one, and else 0. */
static int match_of(const char *name, const char *words)
{
    int best = 0;
    for (span rest = {words, strlen(words)}, word; (word = take_word(&rest, " ")).length > 0;)
        for (const char *at = name; *at; at++)
            if (strncasecmp(at, word.text, word.length) == 0 && is_edge(name, at) &&
                is_edge(name, at + word.length))
                best = best == 2 || strlen(name) == word.length ? 2 : 1;
    return best;
}

/* Returns how many columns match best, and gives the first. `roles` has a bit for each that counts.
 * The letter of an axis, as in POINT_X, counts for less than any of the words. */
static size_t find_column(const layout *columns, unsigned roles, const char *words,
                          const char *axis, size_t *found)
{
    size_t count = 0;
    int best = 0;
    for (size_t c = 0; columns->names && c < columns->width; c++) {
        const char *name = columns->names[c];
        const int own =
            roles >> columns->roles[c] & 1 ? 3 * match_of(name, words) + match_of(name, axis) : 0;
        *found = own > best ? c : *found;
        count = own > best ? 1 : count + (own > 0 && own == best);
        best = own > best ? own : best;
    }
    return count;
}

bool find_places(const reading *file)
{
    layout *columns = file->columns;
    const char *name = file->in.name;
    size_t latitude = 0, longitude = 0;
    const size_t latitudes =
        find_column(columns, 1U << ROLE_USED, "lat latitude", "y ycoord", &latitude);
    const size_t longitudes =
        find_column(columns, 1U << ROLE_USED, "lon lng long longitude", "x xcoord", &longitude);
    if (latitudes != 1 || longitudes != 1 || latitude == longitude) {
        if (!choose_vector(file))
            return false;
        const size_t used = count_role(columns, ROLE_USED);
        if (used == 2 && columns->names)
            note("%s: the first column of numbers is taken for the latitude, and the second for "
                 "the longitude",
                 name);
        return used == 2 || FAIL("%s: haversine needs a latitude and a longitude, but %s (name the "
                                 "two with --columns)",
                                 name,
                                 latitudes > 1 || longitudes > 1
                                     ? "several columns have such names"
                                     : "no two columns are called lat and lon or the like");
    }
    for (size_t c = 0; c < columns->width; c++)
        if (columns->roles[c] == ROLE_USED && c != latitude && c != longitude)
            columns->roles[c] = ROLE_IGNORED;
    columns->swaps_places = longitude < latitude;
    return true;
}

/* Of several columns such as DestinationID and DestinationRank, the first is taken. */
static bool find_ends(const reading *file, size_t *origin, size_t *destination)
{
    enum { MOST_PAIR_COLUMNS = 12 };
    const layout *columns = file->columns;
    const unsigned roles = 1U << ROLE_USED | 1U << ROLE_TEXT | 1U << ROLE_INDEX |
                           (file->options->columns ? 1U << ROLE_IGNORED : 0);
    return columns->width >= 3 &&
           (file->options->has_pairs ||
            (columns->width <= MOST_PAIR_COLUMNS && !file->options->format)) &&
           find_column(columns, roles, "origin orig from source src input", "", origin) > 0 &&
           find_column(columns, roles, "destination dest to target dst", "", destination) > 0 &&
           *origin != *destination;
}

bool find_pairs(const reading *file)
{
    layout *columns = file->columns;
    size_t *ends = columns->pair_columns;
    if (!file->options->sites)
        return true;
    if (!find_ends(file, &ends[0], &ends[1])) {
        if (!file->options->has_pairs)
            return true;
        ends[0] = columns->width > 3 && columns->roles[0] == ROLE_INDEX;
        ends[1] = ends[0] + 1;
    }
    listing costs = {0};
    for (size_t c = 0; c < columns->width; c++)
        if (c == ends[0] || c == ends[1]) {
            columns->roles[c] = ROLE_USED;
            columns->kinds[c] = columns->fields ? KIND_SITE : KIND_CODE;
        } else if (columns->roles[c] == ROLE_USED) {
            listing_add(&costs, label_of(columns, c).text);
            ends[2] = c;
        } else if (columns->roles[c] == ROLE_TEXT) {
            columns->roles[c] = ROLE_IGNORED;
        }
    columns->has_pairs = true;
    return costs.count == 1 || FAIL("%s: beside an origin and a destination there must be one "
                                    "cost, but there %s%s (--columns names it)",
                                    file->in.name, costs.count ? "are the " : "is none",
                                    costs.count ? listed(&costs, "column").text : "");
}
