/* The encodings of the levels and the values in a Parquet page. Each decoder gives as many as it is
 * asked for and keeps its place, so no count in a file decides how much memory is taken.
 *
 * PAGE_PADDING readable bytes must follow the page, since bits are read a word at a time. */
#ifndef CLI_PARQUET_ENCODINGS_H
#define CLI_PARQUET_ENCODINGS_H

#include "cli/parquet/values.h"

enum { PAGE_PADDING = 16 };

/* These have the numbers of the specification. */
enum {
    ENCODING_PLAIN,
    ENCODING_OLD_DICTIONARY = 2,
    ENCODING_RUNS,
    ENCODING_DELTAS = 5,
    ENCODING_DELTA_LENGTHS,
    ENCODING_DELTA_BYTES,
    ENCODING_DICTIONARY,
    ENCODING_SPLIT
};

/* Small integers, as runs that repeat one or that pack several side by side. */
typedef struct {
    cursor from;
    unsigned width; /* bits */
    uint64_t left;  /* in this run */
    uint32_t repeated;
    const char *packed; /* NULL unless the run is of that kind */
    uint64_t bit;
} run_decoder;

/* The bits that numbers up to this one take. */
unsigned width_for(uint64_t most);

/* False if the runs end, or hold a level above `most`. */
bool take_levels(run_decoder *own, unsigned most, size_t count, unsigned char *to);

/* Integers, as blocks of their packed differences. */
typedef struct {
    cursor from;
    uint64_t parts, part_length; /* of each block */
    uint64_t left, last, least;  /* the first counts in the whole page */
    span widths;                 /* of the parts that are still to come in this block */
    bool has_started;
    run_decoder part;
} delta_decoder;

typedef struct {
    value_type type;
    int64_t encoding;
    cursor from;
    run_decoder runs;
    delta_decoder deltas, prefixes;
    size_t done; /* values */
    const leaf_values *dictionary;
    array last; /* the value before, of which the next may share a prefix; the owner frees it */
} value_decoder;

/* False if the type has no such encoding. */
bool decoder_start(value_decoder *own, value_type type, int64_t encoding, span page,
                   const leaf_values *dictionary);

/* Adds so many values. False if the page lacks them, or if memory runs out. */
bool decoder_take(value_decoder *own, size_t count, leaf_values *to);

#endif
