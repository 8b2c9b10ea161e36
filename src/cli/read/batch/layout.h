/* What a file's columns are, and which of them are used. */
#ifndef CLI_READ_BATCH_LAYOUT_H
#define CLI_READ_BATCH_LAYOUT_H

#include "cli/read/batch/facts.h"
#include "exemplar.h"

typedef enum { ROLE_USED, ROLE_TEXT, ROLE_INDEX, ROLE_EMPTY, ROLE_IGNORED, ROLE_SIDE } column_role;

/* What a row may have beside its features. All but the last are numbers. */
typedef enum {
    SIDE_WEIGHTS,
    SIDE_DEMANDS,
    SIDE_COSTS,
    SIDE_SCORES,
    SIDE_OPENING_COSTS,
    SIDE_CAPACITIES,
    SIDE_GROUPS,
    SIDES
} row_side;

typedef struct {
    const char *flag, *noun, *nouns;
    bool of_candidates; /* with a pool it belongs to that, and of a matrix to the columns */
} side_terms;

extern const side_terms side_table[SIDES];

/* What the values of a used column are. Those from KIND_CATEGORY to KIND_RANK need a mixed table.
 */
typedef enum {
    KIND_NUMBER,
    KIND_TRUTH,
    KIND_CATEGORY,
    KIND_CODE, /* a category that is a number, and stays that */
    KIND_DATE,
    KIND_DAY_FIRST_DATE,
    KIND_RANK, /* an ordered category */
    KIND_SITE  /* an origin or a destination */
} column_kind;

/* All but the first are vectors. */
typedef enum { FORM_PLAIN, FORM_LIST, FORM_BITS, FORM_HEXADECIMAL } field_form;

#define NO_SOURCE SIZE_MAX

/* What one cell of a table becomes: a column or, for a vector v, the columns v[0], v[1] and so on.
 */
typedef struct {
    char *name;
    size_t first, width;
    size_t source; /* its place in this file, where the folders come after the file's own fields */
    field_form form;
} layout_field;

typedef struct {
    size_t height, width, channels; /* all 0 if the rows are not pictures */
    bool planar;                    /* one channel comes whole after another */
} image_shape;

/* Those from FORMAT_NPY to FORMAT_IBIN are arrays that can be entered at any row. */
typedef enum {
    FORMAT_ANY,
    FORMAT_TEXT,
    FORMAT_NPY,
    FORMAT_IDX,
    FORMAT_FVECS,
    FORMAT_BVECS,
    FORMAT_IVECS,
    FORMAT_FBIN,
    FORMAT_U8BIN,
    FORMAT_I8BIN,
    FORMAT_IBIN,
    FORMAT_CONDENSED,
    FORMAT_CONDENSED_LOWER,
    FORMAT_PAIRS,
    FORMAT_LIBSVM,
    FORMAT_ARFF,
    FORMAT_TSPLIB,
    FORMAT_JSON_LINES,
    FORMAT_FPS,
    FORMAT_PARQUET,
    FORMAT_NPZ,
    FORMAT_HDF5,
    FORMAT_SAFETENSORS
} file_format;

typedef struct {
    size_t width, used;
    column_role *roles;
    column_kind *kinds;
    const vocabulary **levels; /* of the ordered categories; DATA's first layout owns them */
    char **names;              /* in UTF-8; NULL if there is no header */
    size_t sides[SIDES];       /* one more than each one's column, or 0 */
    bool swaps_places;     /* the longitude comes first in the file, though not in the batches */
    bool has_signed_bytes; /* they are 128 less in the file than in the batches */
    bool has_pairs;
    size_t pair_columns[3]; /* the origin, the destination and the cost */

    /* A table has fields, and an array has none. The last few may be folders. */
    layout_field *fields;
    field_facts *facts; /* NULL where the format declares the roles */
    size_t field_count, folder_count;
    size_t own_fields; /* those that this file has in each row */

    bool is_text;
    file_format format;    /* of a table; FORMAT_TEXT for a plain one with separators */
    bool starts_with_name; /* the format says so, even where that column holds numbers */
    size_t promised_rows;  /* 0 unless the text gives their count */
    char separator, mark;  /* the mark is 0 until a number shows it */
    char *header;          /* as in the input, or NULL */

    exemplar_type type; /* of the batches' numbers, and of a binary file's records */
    image_shape image;
    size_t flat_length;     /* of an array of one dimension, or 0 */
    bool has_uneven_arrays; /* a survey has found such arrays of several lengths */
} layout;

/* Gives it so many used columns. */
bool layout_init(layout *columns, size_t width);
void layout_free(layout *columns);

/* These give each column room for a name, and facts that are all zero. */
bool layout_init_names(layout *columns);
bool layout_init_facts(layout *columns);

/* For a layout that has names, but no fields yet. */
bool layout_add_column(layout *columns, const char *name, column_role role);

/* Gives a table one field for each column. */
bool layout_make_fields(layout *columns);

void layout_swap_columns(layout *one, layout *other);
void layout_swap_fields(layout *one, layout *other);

size_t count_role(const layout *columns, column_role role);

typedef struct {
    char text[80];
} column_label;

/* Its name in quotes, or its number. */
column_label label_of(const layout *columns, size_t column);

/* Gives "v" for a name such as v[3], and else nothing. */
span vector_of_element(span name);

/* A single column, or all those of a vector. Columns called v[0], v[1] and so on are one too. */
typedef struct {
    size_t first, width;
    bool is_vector;
    size_t field; /* the one in which the next run starts */
} column_run;

/* A run of zeros leads to the first. False after the last. */
bool next_run(const layout *columns, column_run *run);

size_t count_in_run(const layout *columns, column_run run, column_role role);
column_label run_label(const layout *columns, column_run run);

/* Whether any column is text. */
bool layout_has_text(const layout *columns);

/* The place in the file of the batches' n-th column. */
size_t used_column(const layout *columns, size_t n);

/* The numbers in a record that is not text. Parquet's other columns are read again when needed. */
static inline size_t record_columns(const layout *columns)
{
    return columns->format == FORMAT_PARQUET ? columns->used : columns->width;
}

/* Whether the numbers in the batches are not those in the file. */
static inline bool is_changed(const layout *columns)
{
    return columns->swaps_places || columns->has_signed_bytes;
}

/* The name of the n-th used column, or NULL. */
const char *used_name(const layout *columns, size_t n);

/* The field that has the column, in a table. */
size_t field_of_column(const layout *columns, size_t column);

#endif
