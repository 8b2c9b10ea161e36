/* Matches the arrays of a file against --array. It keeps as many of their names as a message can
 * show. */
#include "cli/read/binary/arrays.h"

#include "cli/base/message.h"

#include <stdio.h>

bool array_offer(array_choice *choice, const char *name)
{
    const char *wanted = choice->file->options->array;
    const size_t used = strlen(choice->names);
    char *end = choice->names + used;
    const size_t length = strlen(name), room = sizeof choice->names - used;
    if (length + sizeof ", \"\", ..." < room) {
        snprintf(end, room, "%s\"%s\"", used ? ", " : "", name);
        for (; *end; end++)
            *end = (char)((unsigned char)*end < ' ' || *end == 0x7f ? '?' : *end);
    } else if (!strstr(choice->names, ", ...")) {
        snprintf(end, room, ", ...");
    }
    choice->count++;
    /* HDF5 also writes its paths from the root. */
    if (!wanted || choice->is_named ||
        (strcmp(wanted, name) != 0 && (*wanted != '/' || strcmp(wanted + 1, name) != 0)))
        return !wanted && choice->count == 1;
    choice->is_named = true;
    return true;
}

bool array_is_chosen(const array_choice *choice)
{
    const char *file = choice->file->in.name, *wanted = choice->file->options->array;
    if (choice->count == 0)
        return FAIL("%s: it holds no array of numbers (save a spreadsheet as CSV)", file);
    if (wanted)
        return choice->is_named || FAIL("%s has no array \"%s\", but only %s", file,
                                        quote(wanted, strlen(wanted)).text, choice->names);
    return choice->count == 1 ||
           FAIL("%s has %zu arrays: %s (%s)", file, choice->count, choice->names,
                choice->file->options->is_data ? "--array picks one" : "save one on its own");
}
