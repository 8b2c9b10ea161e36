/* Parses the values of flags. Each function complains of a bad one, and passes an absent one. */
#ifndef CLI_OPTIONS_VALUES_H
#define CLI_OPTIONS_VALUES_H

#include "cli/options/arguments.h"

bool is_digits(const char *text);

/* Reads the text as the table of flags says. */
bool parse_value(flag_id id, const char *text, flag_value *value);

/* Gives NULL, without a complaint, if the text is none of the flag's choices. */
const choice *find_choice(const flag *own, const char *text);

bool parse_memory(const char *text, size_t *bytes);
bool parse_image(const char *text, image_shape *shape);

#endif
