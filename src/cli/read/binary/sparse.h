/* A sparse matrix as SciPy's save_npz() stores it, by rows, by columns or as coordinates. It is
 * handed over in dense rows. */
#ifndef CLI_READ_BINARY_SPARSE_H
#define CLI_READ_BINARY_SPARSE_H

#include "cli/read/batch/batch.h"

/* Runs a reader on one member of the archive. */
typedef bool member_reader(void *archive, const char *name, reading *file,
                           bool (*read)(reading *file));

bool read_sparse(reading *file, member_reader *read_member, void *archive);

#endif
