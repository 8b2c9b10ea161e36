/* Results on standard output: an aligned table on a terminal, CSV otherwise, or JSON. Numbers in
 * CSV and JSON have enough digits to be read back exactly. */
#ifndef CLI_WRITE_PRINT_H
#define CLI_WRITE_PRINT_H

#include "cli/base/output.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

enum { MOST_PRINTED_COLUMNS = 12 };

/* A count that a row does not have. It is printed as -1, and NaN as nothing; in JSON both are null.
 */
#define NO_COUNT SIZE_MAX

/* One of the three arrays is set or, if none is, the column counts the rows from 0. */
typedef struct {
    const char *name;
    const size_t *counts;
    const double *numbers;
    const char *const *texts; /* in UTF-8 */
    bool are_numbers;         /* the texts are whole numbers, and JSON has them as such */
} column;

bool on_terminal(void);
void deny_terminal(void);
void print_columns(const column *columns, size_t count, size_t rows);

typedef struct {
    char text[32];
} number_text;

/* Few digits, but enough to read the same number back. */
number_text exact_text(double x);

/* It gives NULL if there is no memory. An infinite number becomes null. */
json_t *json_number_or_null(double x);

/* Columns that become arrays, each under its name. They are printed a cell at a time. */
typedef struct {
    const column *columns;
    size_t count, rows;
} json_arrays;

/* Prints the object with those arrays in it, and takes it over. False if it is NULL. */
bool print_json(json_t *object, json_arrays arrays);

#endif
