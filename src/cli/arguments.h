/* The command line, parsed. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "cli/flags.h"
#include "cli/read/layout.h"

typedef struct {
    command_id command;
    const char *data;
    const char *given[FLAGS]; /* each flag's text; "" if it takes none; NULL if it is absent */
    exemplar_options options; /* all but what must be read from a file */
    exemplar_select_options selection;
    exemplar_stream_options streaming;
    read_options reading; /* of DATA */
    image_shape image;
    double coef0;            /* if that flag is given */
    const char *custom_path; /* the file of --metric custom:FILE */
} arguments;

/* argv[0] is the command's name. A failure is wrong usage, and has been complained of. */
bool parse_arguments(int argc, char **argv, arguments *parsed);

/* The paths of all files that the command reads. Returns their count. */
enum { MOST_INPUTS = 9 };
size_t list_inputs(const arguments *parsed, const char *paths[MOST_INPUTS]);

extern const char *const precision_names[EXEMPLAR_FP16 + 1];
extern const char *const e0_names[EXEMPLAR_E0_VECTOR + 1];

#endif
