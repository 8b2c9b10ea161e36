/* Looks for words such as "lat" and "longitude" in the columns' names. A word may be part of a
 * name, as in pickup_lat or decimalLatitude. */
#include "cli/read/batch/places.h"

#include "cli/base/message.h"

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

/* Returns how many columns match best, and gives the first. */
static size_t find_column(const layout *columns, const char *words, const char *axis, size_t *found)
{
    size_t count = 0;
    int best = 0;
    for (size_t c = 0; columns->names && c < columns->width; c++) {
        const char *name = columns->names[c];
        const int own = columns->roles[c] != ROLE_USED
                            ? 0
                            : 2 * match_of(name, words) + (strcasecmp(name, axis) == 0);
        *found = own > best ? c : *found;
        count = own > best ? 1 : count + (own > 0 && own == best);
        best = own > best ? own : best;
    }
    return count;
}

bool find_places(layout *columns, const char *file)
{
    size_t latitude = 0, longitude = 0, used = 0;
    const size_t latitudes = find_column(columns, "lat latitude", "y", &latitude);
    const size_t longitudes = find_column(columns, "lon lng long longitude", "x", &longitude);
    for (size_t c = 0; c < columns->width; c++)
        used += columns->roles[c] == ROLE_USED;
    if (latitudes != 1 || longitudes != 1 || latitude == longitude) {
        if (used == 2 && columns->names)
            note("%s: the first column of numbers is taken for the latitude, and the second for "
                 "the longitude",
                 file);
        return used == 2 || FAIL("%s: haversine needs a latitude and a longitude, but %s (name the "
                                 "two with --columns)",
                                 file,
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
