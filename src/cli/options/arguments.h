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

/* The value of a flag such as --groups if it names a file or, for the second, a column. Else NULL.
 */
const char *side_file(const arguments *parsed, row_side side);
const char *side_column(const arguments *parsed, row_side side);

/* Gives a selection the numbers of each side, but for the weights and the groups. */
void set_side_numbers(exemplar_select_options *options, const double *const numbers[SIDES]);

/* The file that has the candidates, if that is not DATA: a pool, or the exemplars of assign. */
const char *pool_path(const arguments *parsed);

/* The paths of the files that the command reads beside DATA. Returns their count. */
enum { MOST_INPUTS = 9 + SIDES };
size_t list_inputs(const arguments *parsed, const char *paths[MOST_INPUTS]);

#endif
