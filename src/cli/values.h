/* Parses the values of flags. Each function complains of a bad one, and passes an absent one. */
#ifndef CLI_VALUES_H
#define CLI_VALUES_H

#include "cli/arguments.h"

bool is_digits(const char *text);

typedef enum { FROM_ZERO, ABOVE_ZERO, FRACTION } number_range;

bool parse_count(const arguments *parsed, flag_id id, uint64_t least, uint64_t most,
                 uint64_t *count);
bool parse_number(const arguments *parsed, flag_id id, number_range range, double *number);

/* Gives the value's place among the flag's choices, or 0 if it is absent. */
bool parse_choice(const arguments *parsed, flag_id id, unsigned *choice);

bool parse_memory(const char *text, size_t *bytes);
bool parse_image(const char *text, image_shape *shape);

#endif
