/* Reads one leaf of a Parquet file from its first row to its last, a page at a time. Distinct
 * readers may work on distinct threads, so a reader only notes what is wrong. */
#ifndef CLI_PARQUET_LEAF_READER_H
#define CLI_PARQUET_LEAF_READER_H

#include "cli/parquet/encodings.h"
#include "cli/parquet/footer.h"

/* The fields of PageHeader, and the kinds of page. */
enum {
    PAGE_KIND = 1,
    PAGE_PLAIN_BYTES,
    PAGE_PACKED_BYTES,
    PAGE_SUM,
    PAGE_OF_DATA,
    PAGE_OF_DICTIONARY = 7,
    PAGE_OF_NEW_DATA
};
enum { DATA_PAGE, DICTIONARY_PAGE = 2, NEW_DATA_PAGE };

typedef struct {
    const parquet_file *file;
    size_t leaf;
    const schema_node *node;
    leaf_values taken; /* the rows of the last call */
    const char *flaw, *lack;

    size_t next_group;
    leaf_chunk chunk;   /* what is left of it */
    uint64_t rows_left; /* those of the chunk that have not begun */
    array page;
    size_t page_left; /* entries whose levels are still to be decoded */
    leaf_values dictionary;
    run_decoder repeats, defined;
    value_decoder values;
    leaf_values ahead; /* the levels that have been decoded */
    size_t next;       /* among those */
} leaf_reader;

leaf_reader leaf_open(const parquet_file *file, size_t leaf);
void leaf_close(leaf_reader *own);

/* Fills `taken` with the next so many rows, which must be one for a leaf in a list. */
bool leaf_take(leaf_reader *own, size_t rows);

/* Passes over so many rows. It does not read a group that it passes as a whole. */
bool leaf_pass(leaf_reader *own, uint64_t rows);

/* Moves on to the next group of rows, and fills `dictionary` if that has one. */
bool leaf_next_dictionary(leaf_reader *own);

/* Says why one of those has failed, and yields false. */
bool leaf_complain(const leaf_reader *own);

#endif
