/* The part of --output in which DATA or the output is Parquet. */
#ifndef CLI_WRITE_PARQUET_H
#define CLI_WRITE_PARQUET_H

#include "cli/write/picks.h"

#include <stdio.h>

/* Reads the exemplars' rows again from DATA, which is Parquet, and writes them with all their
 * fields, as Parquet or as CSV. */
bool write_from_parquet(FILE *to, file_format format, const picks *own);

/* For DATA that is a table with separators, or an array. */
bool write_as_parquet(FILE *to, const picks *own);

#endif
