/* The command line, parsed. It holds each flag's text and value, and the library's options that
 * follow from them. */
#ifndef CLI_OPTIONS_ARGUMENTS_H
#define CLI_OPTIONS_ARGUMENTS_H

#include "cli/options/flags.h"
#include "cli/read/layout.h"

typedef struct {
    uint64_t count;
    double number;
    unsigned choice;
} flag_value;

typedef struct {
    command_id command;
    const char *data;
    const char *given[FLAGS]; /* each flag's text; "" if it takes none; NULL if it is absent */
    flag_value values[FLAGS]; /* what that text stands for; 0 if it is absent */
    exemplar_options options; /* all but what must be read from a file */
    exemplar_select_options selection;
    exemplar_stream_options streaming;
    read_options reading; /* of DATA */
    image_shape image;
    const char *custom_path; /* the file of --metric custom:FILE */
} arguments;

/* The paths of all files that the command reads. Returns their count. */
enum { MOST_INPUTS = 9 };
size_t list_inputs(const arguments *parsed, const char *paths[MOST_INPUTS]);

#endif
