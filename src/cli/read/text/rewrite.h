/* A row's record as --output needs it, where that is not as it stands in its file: with its fields
 * in the order of DATA's first file, and with those of its folders. */
#ifndef CLI_READ_TEXT_REWRITE_H
#define CLI_READ_TEXT_REWRITE_H

#include "cli/read/batch/batch.h"
#include "cli/read/text/records.h"

/* The cell of one of the layout's fields. */
static inline span cell_of(const reading *file, const record *whole, const layout_field *field)
{
    return field->source < file->columns->own_fields ? field_at(whole, field->source)
                                                     : folder_value(file, field->source);
}

bool needs_rewriting(const reading *file);

/* Appends the record. */
bool rewrite_record(const reading *file, const record *whole, array *to);

/* Makes the layout's header from its fields' names. */
bool rewrite_header(const reading *file);

#endif
