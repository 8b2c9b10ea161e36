/* What Parquet's own types cannot say: that a field is a data frame's index, or a category, perhaps
 * with an order. pandas and Arrow each leave that in the footer. */
#ifndef CLI_PARQUET_HINTS_H
#define CLI_PARQUET_HINTS_H

#include "cli/parquet/schema.h"

/* Marks the fields from the footer's list of keys and values. A hint that makes no sense is passed
 * over, so this fails only for lack of memory. */
bool apply_hints(schema *own, thrift_value hints);

#endif
