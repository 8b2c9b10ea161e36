/* The fields of a Parquet file, as a layout with their facts. */
#ifndef CLI_READ_BINARY_PARQUET_FIELDS_H
#define CLI_READ_BINARY_PARQUET_FIELDS_H

#include "cli/parquet/leaf_reader.h"
#include "cli/read/batch/batch.h"

/* The footer tells most facts. A field is read only where that leaves one open. */
bool describe_parquet(const reading *file, const parquet_file *parquet);

/* Gives the length of the vector that a field's readers have taken, or 0 if it is missing. */
size_t vector_length(const schema *tree, const schema_field *field, const leaf_reader *readers);

/* Whether that is one of Spark's that lists only some of its numbers. */
bool is_sparse_vector(const schema_field *field, const leaf_reader *readers);

#endif
