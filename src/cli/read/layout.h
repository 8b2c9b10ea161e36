/* What a file's columns are, and which of them are used. */
#ifndef CLI_LAYOUT_H
#define CLI_LAYOUT_H

#include "exemplar.h"

#include <stdbool.h>

typedef enum { ROLE_USED, ROLE_TEXT, ROLE_INDEX, ROLE_EMPTY, ROLE_IGNORED } column_role;

typedef struct {
    size_t height, width, channels; /* all 0 if the rows are not pictures */
    bool planar;                    /* one channel comes whole after another */
} image_shape;

typedef struct {
    size_t width, used;
    column_role *roles;
    char **names; /* in UTF-8; NULL if there is no header */

    bool is_text;
    char separator, mark; /* the mark is 0 until a number shows it */
    char *header;         /* as in the input, or NULL */

    exemplar_type type; /* of a binary file's records */
    image_shape image;
} layout;

typedef enum {
    FORMAT_ANY,
    FORMAT_TEXT,
    FORMAT_NPY,
    FORMAT_IDX,
    FORMAT_FVECS,
    FORMAT_BVECS
} file_format;

/* Zero means that the file itself must tell. */
typedef struct {
    file_format format;
    char separator, mark;
    enum { HEADER_ANY, HEADER_YES, HEADER_NO } header;
    bool skips;
    size_t skip; /* lines */
    const char *columns, *ignore;
    bool drop_incomplete;
    bool keep_records;
    size_t slice, slices; /* take only that part of the rows, and number them from 0 */
    const layout *like;   /* DATA's, for a file that holds more rows of the same kind */
} read_options;

/* Gives it so many used columns. */
bool layout_init(layout *columns, size_t width);
void layout_free(layout *columns);

/* Changes the roles as the options ask, counts the used columns, and tells what is left out. */
bool layout_settle(layout *columns, const read_options *options, const char *file);

typedef struct {
    char text[56];
} column_label;

/* Its name in quotes, or its number. */
column_label label_of(const layout *columns, size_t column);

/* The name of the n-th used column, or NULL. */
const char *used_name(const layout *columns, size_t n);

#endif
