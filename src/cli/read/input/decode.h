/* Binary numbers of any type and byte order. Each is converted to the smallest of the library's
 * types that holds it. */
#ifndef CLI_READ_INPUT_DECODE_H
#define CLI_READ_INPUT_DECODE_H

#include "exemplar.h"

#include <stdbool.h>

typedef struct {
    char kind;   /* 'f', 'i', 'u', or 'b' for the upper half of a float, as BF16 is */
    size_t size; /* bytes: 1, 2, 4 or 8, or those of this machine's long double */
    bool big_endian;
} number_format;

uint64_t decode_unsigned(const unsigned char *bytes, size_t size, bool big_endian);

/* The smallest of the library's types that holds such numbers. */
exemplar_type type_for(number_format format);

/* Whether they are of that type already. */
bool is_native(number_format format);

double decode_number(number_format format, const unsigned char *bytes);

/* The type must hold the number. A byte holds NaN as 0. */
void store_number(exemplar_type type, double x, void *to);

/* Converts so many numbers that lie `stride` bytes apart to that type, or to a wider one. */
void decode_numbers(number_format format, const unsigned char *from, size_t stride, size_t count,
                    exemplar_type type, void *to);

#endif
