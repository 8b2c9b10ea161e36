/* The body of a binary file: an array of numbers that its header has described. */
#ifndef CLI_BINARY_H
#define CLI_BINARY_H

#include "cli/read/table.h"

#include <stdint.h>

enum { MOST_DIMENSIONS = 32 };

typedef struct {
    char kind;   /* 'f', 'i' or 'u' */
    size_t size; /* bytes: 1, 2, 4 or 8 */
    bool big_endian, first_index_fastest;
    size_t dimensions;
    uint64_t shape[MOST_DIMENSIONS];
} binary_header;

/* The first dimension gives the rows, and the others are flattened into columns. Memory grows with
 * what the file holds, never with what the header promises. */
bool read_binary(input *in, const binary_header *header, const row_sink *sink, exemplar_matrix *table);

/* Reads exactly so many bytes of a header. */
bool read_header_bytes(input *in, void *to, size_t bytes);

uint64_t decode_unsigned(const unsigned char *bytes, size_t size, bool big_endian);

#endif
