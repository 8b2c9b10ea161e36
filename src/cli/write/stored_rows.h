/* The exemplars' rows, read again from DATA's Parquet files with all their fields. They wait in a
 * temporary file, since they are read in the order of the rows and wanted in the order picked. */
#ifndef CLI_WRITE_STORED_ROWS_H
#define CLI_WRITE_STORED_ROWS_H

#include "cli/parquet/footer.h"
#include "cli/parquet/values.h"
#include "cli/write/picks.h"

typedef struct {
    const picks *chosen;
    parquet_file first;
    schema_draft made;
    schema tree;      /* with one field for each of DATA's */
    bool *is_kept;    /* for each: whether all files store it as the first does */
    bool is_all_kept; /* but for the folders */
    FILE *spool;
    long *places; /* of each exemplar's row there */
} stored_rows;

/* Call stored_rows_free() whether or not this succeeds. */
bool stored_rows_read(stored_rows *own, const picks *chosen);
void stored_rows_free(stored_rows *own);

/* Adds that exemplar's entries to one leaf_values for each leaf of the tree. */
bool stored_row(const stored_rows *own, size_t rank, leaf_values *leaves);

/* With --cluster-columns, these add the two fields to a schema, and an exemplar's entries to the
 * last two leaves of its tree. */
void add_cluster_fields(const picks *chosen, schema_draft *made);
bool add_cluster_values(const picks *chosen, size_t rank, const schema *tree, leaf_values *leaves);

#endif
