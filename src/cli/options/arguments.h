/* The command line, parsed. It holds each flag's text and value, and the library's options that
 * follow from them. */
#ifndef CLI_OPTIONS_ARGUMENTS_H
#define CLI_OPTIONS_ARGUMENTS_H

#include "cli/options/flags.h"
#include "cli/read/batch/options.h"

typedef struct {
    uint64_t count, last; /* the second ends a range */
    double number;
    unsigned choice;
} flag_value;

typedef struct {
    command_id command;
    const char *data;   /* the first of the words that name DATA */
    char *const *words; /* all of them */
    size_t word_count;
    array paths;              /* the files that they stand for, once they have been listed */
    const char *given[FLAGS]; /* each flag's text; "" if it takes none; NULL if it is absent */
    flag_value values[FLAGS]; /* what that text stands for; 0 if it is absent */
    exemplar_options options; /* all but what must be read from a file */
    exemplar_select_options selection;
    exemplar_stream_options streaming;
    read_options reading; /* of DATA */
    image_shape image;
    const char *custom_path; /* the file of --metric custom:FILE */
} arguments;

/* The value of a flag such as --groups if it names a file, and else NULL. */
const char *side_file(const arguments *parsed, flag_id id);

/* The paths of the files that the command reads beside DATA. Returns their count. */
enum { MOST_INPUTS = 10 };
size_t list_inputs(const arguments *parsed, const char *paths[MOST_INPUTS]);

#endif
