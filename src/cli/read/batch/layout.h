/* What a file's columns are, and which of them are used. The options of a reading are here too,
 * since they decide that. */
#ifndef CLI_READ_BATCH_LAYOUT_H
#define CLI_READ_BATCH_LAYOUT_H

#include "cli/base/vocabulary.h"
#include "cli/read/input/mapping.h"
#include "exemplar.h"

typedef enum {
    ROLE_USED,
    ROLE_TEXT,
    ROLE_INDEX,
    ROLE_EMPTY,
    ROLE_IGNORED,
    ROLE_GROUP,
    ROLE_COST
} column_role;

/* What the fields of a used column are. Only a mixed table has any but the first. */
typedef enum { KIND_NUMBER, KIND_CATEGORY, KIND_DATE, KIND_DAY_FIRST_DATE } column_kind;

typedef struct {
    size_t height, width, channels; /* all 0 if the rows are not pictures */
    bool planar;                    /* one channel comes whole after another */
} image_shape;

typedef enum {
    FORMAT_ANY,
    FORMAT_TEXT,
    FORMAT_NPY,
    FORMAT_IDX,
    FORMAT_FVECS,
    FORMAT_BVECS,
    FORMAT_CONDENSED,
    FORMAT_LIBSVM,
    FORMAT_ARFF,
    FORMAT_TSPLIB,
    FORMAT_PHYLIP,
    FORMAT_PARQUET,
    FORMAT_NPZ,
    FORMAT_HDF5,
    FORMAT_SAFETENSORS
} file_format;

typedef struct {
    size_t width, used;
    column_role *roles;
    column_kind *kinds;
    char **names;      /* in UTF-8; NULL if there is no header */
    bool swaps_places; /* the longitude comes first in the file, though not in the batches */

    bool is_text;
    file_format format; /* of a text, or Parquet; FORMAT_TEXT for a plain table with separators */
    bool starts_with_name; /* the format says so, even where that column holds numbers */
    size_t promised_rows;  /* 0 unless the text gives their count */
    char separator, mark;  /* the mark is 0 until a number shows it */
    char *header;          /* as in the input, or NULL */

    exemplar_type type; /* of a binary file's records */
    image_shape image;
} layout;

typedef enum { ANSWER_ANY, ANSWER_YES, ANSWER_NO } yes_or_no;

/* Zero means that the file itself must tell. */
typedef struct {
    file_format format;
    char separator, mark;
    yes_or_no header, comments;
    bool skips;
    size_t skip; /* lines */
    const char *columns, *ignore;
    const char *array; /* the one to take from a file of several */
    const char *group_column, *cost_column;
    vocabulary *categories; /* if not NULL, the table is mixed, and may have missing values */
    vocabulary *groups;
    bool has_places;
    const array *paths; /* if there are several, all of DATA's files in place of the one named */
    bool continues;     /* it is one of those, after the first */
    bool drop_incomplete;
    bool is_data;       /* it is DATA, and not a file beside it */
    bool has_distances; /* it is a precomputed matrix */
    bool may_be_column; /* one row of DATA's kind may be written as a column, as e0 may */
    bool keep_records;  /* for as long as the data set lasts */
    bool shows_records; /* each batch has them, even if they are not kept */
    bool keep_numbers; /* they stay as they are read, so a binary row needs no record beside them */
    mapping *
        map; /* if not NULL, rows that need no change are mapped there, and batches point into it */
    size_t slice, slices; /* take only that part of the rows, and number them from 0 */
    const layout *like;   /* DATA's, for a file that holds more rows of the same kind */
} read_options;

/* Gives it so many used columns. */
bool layout_init(layout *columns, size_t width);
void layout_free(layout *columns);

size_t count_role(const layout *columns, column_role role);

typedef struct {
    char text[56];
} column_label;

/* Its name in quotes, or its number. */
column_label label_of(const layout *columns, size_t column);

/* Whether a column has a name such as v[0], which an element of Parquet's list v gets. */
bool is_element(const layout *columns, size_t column, const char *list, size_t length);

/* Whether any column is text. */
bool layout_has_text(const layout *columns);

/* The place in the file of the batches' n-th column. */
size_t used_column(const layout *columns, size_t n);

/* The numbers in a record that is not text. Parquet's other columns are read again when needed. */
static inline size_t record_columns(const layout *columns)
{
    return columns->format == FORMAT_PARQUET ? columns->used : columns->width;
}

/* The name of the n-th used column, or NULL. */
const char *used_name(const layout *columns, size_t n);

#endif
