/* What follows from a parsed command line. It lists the input files, so that none is read from the
 * same pipe or overwritten. */
#include "cli/options/arguments.h"

#include <sys/stat.h>

const char *side_file(const arguments *parsed, flag_id id)
{
    const char *text = parsed->given[id];
    struct stat file;
    return text && (strcmp(text, "-") == 0 || (stat(text, &file) == 0 && !S_ISDIR(file.st_mode)))
               ? text
               : NULL;
}

size_t list_inputs(const arguments *parsed, const char *paths[MOST_INPUTS])
{
    const char *const *given = parsed->given;
    const char *e0 = parsed->options.e0 == EXEMPLAR_E0_VECTOR ? given[FLAG_E0] : NULL;
    const char *const all[MOST_INPUTS] = {side_file(parsed, FLAG_GROUPS),
                                          side_file(parsed, FLAG_COSTS),
                                          given[FLAG_SETS],
                                          given[FLAG_VECTORS],
                                          given[FLAG_EXEMPLARS],
                                          side_file(parsed, FLAG_WEIGHTS),
                                          e0,
                                          given[FLAG_INITIAL],
                                          given[FLAG_CANDIDATES],
                                          parsed->custom_path};
    size_t count = 0;
    for (size_t i = 0; i < MOST_INPUTS; i++)
        if (all[i])
            paths[count++] = all[i];
    return count;
}
