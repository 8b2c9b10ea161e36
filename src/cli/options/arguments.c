/* What follows from a parsed command line. It lists the input files, so that none is read from the
 * same pipe or overwritten. */
#include "cli/options/arguments.h"

#include <sys/stat.h>

/* A capacity may also be a number, or a word. */
static const char *side_text(const arguments *parsed, row_side side)
{
    const bool is_for_all = parsed->selection.capacity > 0 || parsed->selection.capacity_equal;
    return side == SIDE_CAPACITIES && is_for_all ? NULL : parsed->given[side_flags[side]];
}

const char *side_file(const arguments *parsed, row_side side)
{
    const char *text = side_text(parsed, side);
    struct stat file;
    return text && (strcmp(text, "-") == 0 || (stat(text, &file) == 0 && !S_ISDIR(file.st_mode)))
               ? text
               : NULL;
}

const char *side_column(const arguments *parsed, row_side side)
{
    return side_file(parsed, side) ? NULL : side_text(parsed, side);
}

void set_side_numbers(exemplar_select_options *options, const double *const numbers[SIDES])
{
    options->demands = numbers[SIDE_DEMANDS];
    options->costs = numbers[SIDE_COSTS];
    options->scores = numbers[SIDE_SCORES];
    options->opening_costs = numbers[SIDE_OPENING_COSTS];
    options->capacities = numbers[SIDE_CAPACITIES];
}

const char *pool_path(const arguments *parsed)
{
    if (parsed->options.metric == EXEMPLAR_METRIC_PRECOMPUTED)
        return NULL;
    return parsed->given[parsed->command == ASSIGN ? FLAG_EXEMPLARS : FLAG_FROM];
}

size_t list_inputs(const arguments *parsed, const char *paths[MOST_INPUTS])
{
    const char *const *given = parsed->given;
    const char *e0 = parsed->options.e0 == EXEMPLAR_E0_VECTOR ? given[FLAG_E0] : NULL;
    const char *all[MOST_INPUTS] = {[SIDES] = given[FLAG_SETS],
                                    given[FLAG_VECTORS],
                                    given[parsed->given[FLAG_MODEL] ? FLAG_MODEL : FLAG_EXEMPLARS],
                                    e0,
                                    given[FLAG_INITIAL],
                                    given[FLAG_CANDIDATES],
                                    given[FLAG_FROM],
                                    given[FLAG_GIVEN],
                                    parsed->custom_path};
    for (row_side side = 0; side < SIDES; side++)
        all[side] = side_file(parsed, side);
    size_t count = 0;
    for (size_t i = 0; i < MOST_INPUTS; i++)
        if (all[i])
            paths[count++] = all[i];
    return count;
}
