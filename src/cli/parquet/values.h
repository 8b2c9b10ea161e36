/* Some entries of one leaf of a Parquet file, and their values as numbers or as text. */
#ifndef CLI_PARQUET_VALUES_H
#define CLI_PARQUET_VALUES_H

#include "cli/parquet/schema.h"
#include "exemplar.h"

/* Each entry has two levels. One tells the depth of the list in which it is the next element, or is
 * 0 at a new row. The other tells how many of the nodes above it are there, and only an entry that
 * has them all has a value. It starts as zeros. */
typedef struct {
    array repeats, defined; /* of bytes; the first is empty for a leaf in no list */
    array bytes; /* the values, one after another, as PLAIN has them but without lengths */
    array ends;  /* where each ends, if their size varies */
} leaf_values;

void values_clear(leaf_values *own);
void values_free(leaf_values *own);

static inline size_t values_count(const leaf_values *own, value_type type)
{
    return type.size ? own->bytes.count / type.size : own->ends.count;
}

static inline unsigned level_at(const array *levels, size_t entry)
{
    return entry < levels->count ? ((const unsigned char *)levels->data)[entry] : 0;
}

span value_at(const leaf_values *own, value_type type, size_t number);

/* These two add an entry's levels, and a value. */
bool values_add_levels(leaf_values *own, const schema_node *leaf, unsigned repeats,
                       unsigned defined);
bool values_add(leaf_values *own, value_type type, span value);

/* The type must be one of schema_add_field()'s numbers. */
bool values_add_number(leaf_values *own, value_type type, double x);
bool values_add_integer(leaf_values *own, int64_t x);

/* The least of the library's types that holds such numbers. */
exemplar_type least_type(value_type type);

/* For numbers, and for dates, which count the days since 1970. */
double value_number(value_type type, span value);

/* For what is stored as an integer. */
int64_t value_integer(value_type type, span value);

/* Converts the first so many values, and writes them `stride` bytes apart. Returns whether all are
 * finite. */
bool values_convert(const leaf_values *own, value_type type, size_t count, exemplar_type to_type,
                    char *to, size_t stride);

#endif
