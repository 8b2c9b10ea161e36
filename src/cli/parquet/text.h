/* The values of a Parquet file as text, for names, categories and CSV. */
#ifndef CLI_PARQUET_TEXT_H
#define CLI_PARQUET_TEXT_H

#include "cli/parquet/values.h"

/* A number gets enough digits to be read back exactly. */
void put_value(draft *to, value_type type, span value);

/* Writes one row's field, whose leaves hold that row alone. Lists get brackets and structs braces.
 * A field that is missing gives no text. */
void put_field(draft *to, const schema *tree, const schema_field *field, const leaf_values *leaves);

#endif
