/* Checked views of matrices of any type and stride. The rest of the library reads the caller's
 * numbers only through these. */
#ifndef EXM_DATA_MATRIX_H
#define EXM_DATA_MATRIX_H

#include "base/isa.h"
#include "base/ledger.h"
#include "data/coded_row.h"

#define EXM_MOST_ROWS ((size_t)0x7fffffff)
#define EXM_MOST_COLUMNS ((size_t)1 << 20)

/* A row is handled in strips of this many columns, which fit on the stack. */
enum { EXM_STRIP = 128 };

/* The type of encoded bits, which no caller may use. An element is a uint32_t. */
#define EXM_WORDS ((exemplar_type)(EXEMPLAR_UINT8 + 1))

/* A row divided by `largest`, less `mean`, and then multiplied by `factor`, has length 1. In two
 * steps nothing overflows, and rows that are multiples of each other come out the same to the bit.
 */
typedef struct {
    double largest, factor; /* the second is 0 for a zero row */
    double mean;            /* 0 but for the correlation */
} exm_length;

/* A row that is read as a direction has two more columns. Both are 0, unless it is a zero row: that
 * has a 1 in the first as a ground row, and in the second as a member, and so lies at right angles
 * to everything, itself included. */
enum { EXM_ZERO_ROW_COLUMNS = 2 };

typedef struct {
    exemplar_matrix view;      /* with real strides, never 0 */
    double factor;             /* a power of two that every element is multiplied by when read */
    const exm_length *lengths; /* if not NULL, rows are read as directions */
    size_t numbered_from;      /* what messages call its first row */
    bool is_ground;            /* whether those are directions of ground rows, or of members */
    bool is_coded;             /* its rows are those of data/coded_row.h */
    bool codes_ground;         /* and row i of those is that of ground row i, among all ranks' */
} exm_matrix;

static inline size_t exm_matrix_columns(const exm_matrix *matrix)
{
    return matrix->view.columns + (matrix->lengths ? EXM_ZERO_ROW_COLUMNS : 0);
}

static inline char *exm_coded_row_start(const exm_matrix *matrix, size_t row)
{
    return (char *)matrix->view.data + row * (size_t)matrix->view.row_stride;
}

static inline exm_coded_row *exm_coded_row_of(const exm_matrix *matrix, size_t row)
{
    exm_touch(exm_coded_row_start(matrix, row));
    return (exm_coded_row *)exm_coded_row_start(matrix, row);
}

static inline void exm_prefetch_coded_row(const exm_matrix *matrix, size_t row)
{
    const char *start = exm_coded_row_start(matrix, row);
    const size_t bytes = min_size((size_t)matrix->view.row_stride, EXM_KIB);
    for (size_t at = 0; at < bytes; at += 64)
        __builtin_prefetch(start + at);
    __builtin_prefetch(start + bytes - 1);
}

size_t exm_type_size(exemplar_type type);

static inline size_t exm_row_stride_bytes(const exm_matrix *matrix)
{
    return (size_t)labs(matrix->view.row_stride) * exm_type_size(matrix->view.type);
}

/* Asks for the start of a row that will soon be read. */
static inline void exm_prefetch_row(const exm_matrix *matrix, size_t row)
{
    const exemplar_matrix *view = &matrix->view;
    const size_t size = exm_type_size(view->type),
                 bytes = min_size(view->columns * size, 2 * EXM_KIB);
    const char *start = (const char *)view->data + (ptrdiff_t)(row * size) * view->row_stride;
    for (size_t at = 0; view->column_stride == 1 && at < bytes; at += 64)
        __builtin_prefetch(start + at);
}

/* Some rows of a matrix: those at rows[first] onwards or, where rows is NULL, at `first` onwards.
 */
typedef struct {
    const size_t *rows;
    size_t first, count;
} exm_row_list;

static inline size_t exm_listed_row(const exm_row_list *list, size_t i)
{
    return list->rows ? list->rows[list->first + i] : list->first + i;
}

/* These two take an array of FP32 or FP64. */
static inline void exm_store_real(void *array, exemplar_type type, size_t index, double x)
{
    if (type == EXEMPLAR_FP64)
        ((double *)array)[index] = x;
    else
        ((float *)array)[index] = (float)x;
}

static inline double exm_load_real(const void *array, exemplar_type type, size_t index)
{
    return type == EXEMPLAR_FP64 ? ((const double *)array)[index] : ((const float *)array)[index];
}

/* Checks the shape, not the numbers. `name` is what error messages call the matrix. */
exemplar_status exm_matrix_open(exm_matrix *matrix, const exemplar_matrix *view, const char *name);

/* A view of some consecutive rows. */
exemplar_matrix exm_matrix_rows(const exm_matrix *matrix, size_t first, size_t count);

void exm_matrix_read(const exm_matrix *matrix, size_t row, size_t first_column, size_t columns,
                     double *out);

/* Reads some of the view's own columns as those of a row with that length. */
void exm_read_direction(const exemplar_matrix *view, size_t row, size_t first_column,
                        size_t columns, exm_length length, double *out);

/* Refuses NaN and infinity in the listed rows. Finds *extent, the largest difference between one
 * of their elements and the same column of `reference`; that is infinite where it overflows. */
exemplar_status exm_matrix_scan(const exm_matrix *matrix, exm_row_list list,
                                const double *reference, unsigned threads, const char *name,
                                double *extent);

typedef struct {
    void (*read)(const void *from, exemplar_type type, ptrdiff_t stride, size_t count, double *out);
    void (*read_direction)(const void *from, exemplar_type type, ptrdiff_t stride, size_t count,
                           exm_length length, double *out);
    /* Raises *extent to each |x * factor - reference|, and tells whether all x are finite. */
    bool (*scan)(const double *strip, size_t count, double factor, const double *reference,
                 double *extent);
} exm_strip_kernels;

EXM_PER_ISA(const exm_strip_kernels, exm_strips)

/* How many rows of that width make a task worth a thread. */
size_t exm_rows_per_task(size_t columns);

#endif
