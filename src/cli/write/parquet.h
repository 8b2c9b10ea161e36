/* The part of --output that goes through DuckDB. */
#ifndef CLI_WRITE_PARQUET_H
#define CLI_WRITE_PARQUET_H

#include "cli/write/picks.h"

#include <stdio.h>

/* Reads the exemplars' rows again from DATA, which is Parquet, and writes them with all their
 * fields, as Parquet or as CSV. */
bool write_from_parquet(FILE *to, file_format format, const picks *own);

/* Turns the CSV of `text`, whose columns are those of DATA, into Parquet. */
bool write_as_parquet(FILE *to, FILE *text, const picks *own);

#endif
