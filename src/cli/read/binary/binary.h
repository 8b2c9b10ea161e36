/* The body of a binary file: an array of numbers that its header has described. The readers of
 * .npy, IDX and .fvecs only parse their headers, and leave the rest to this. */
#ifndef CLI_READ_BINARY_BINARY_H
#define CLI_READ_BINARY_BINARY_H

#include "cli/read/batch/batch.h"
#include "cli/read/input/decode.h"

enum { MOST_DIMENSIONS = 32, VECS_PREFIX = 4 };

typedef struct {
    number_format format;
    bool first_index_fastest;
    bool is_vecs; /* each row starts with its count of columns, and rows go on to the file's end */
    bool is_followed; /* by other arrays */
    size_t dimensions;
    uint64_t shape[MOST_DIMENSIONS];
} binary_header;

/* The first dimension gives the rows, and the others are flattened into columns. Memory grows with
 * what the file holds, never with what the header promises. */
bool read_binary(reading *file, const binary_header *header);

/* The numbers of a format from FORMAT_FVECS to FORMAT_IBIN. */
number_format numbers_of_format(file_format format);

/* Reads exactly so many bytes of a header. */
bool read_header_bytes(input *in, void *to, size_t bytes);

#endif
