/* Checks and reads matrices of any type and stride. Rows are read as doubles, in strips that fit on
 * the stack. */
#include "data/matrix.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/sizes.h"

#include <math.h>

size_t exm_type_size(exemplar_type type)
{
    if (type == EXEMPLAR_FP32 || type == EXM_WORDS)
        return 4;
    return type == EXEMPLAR_FP64 ? 8 : type == EXEMPLAR_FP16 ? 2 : 1;
}

size_t exm_rows_per_task(size_t columns)
{
    return clamp_size(32768 / columns, 1, 1024);
}

static size_t magnitude(ptrdiff_t stride)
{
    return stride < 0 ? 0 - (size_t)stride : (size_t)stride;
}

exemplar_status exm_matrix_open(exm_matrix *matrix, const exemplar_matrix *view, const char *name)
{
    if (!view)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s is NULL", name);
    if ((unsigned)view->type > EXEMPLAR_UINT8)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s has the unknown type %u", name,
                        (unsigned)view->type);
    if (view->rows > EXM_MOST_ROWS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s has %zu rows, but the limit is %zu", name,
                        view->rows, EXM_MOST_ROWS);
    if (view->columns == 0 || view->columns > EXM_MOST_COLUMNS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s has %zu columns, but needs 1 to %zu", name,
                        view->columns, EXM_MOST_COLUMNS);
    if (!view->data && view->rows > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s has %zu rows, but its data is NULL", name,
                        view->rows);
    const size_t element = exm_type_size(view->type);
    if ((uintptr_t)view->data % min_size(element, _Alignof(double)) != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the data of %s is not aligned for its type",
                        name);

    *matrix = (exm_matrix){.view = *view, .factor = 1};
    exemplar_matrix *own = &matrix->view;
    own->column_stride = own->column_stride ? own->column_stride : 1;
    /* A step between columns that leaves room for all the rows is that of a column-major matrix. */
    if (own->row_stride == 0)
        own->row_stride = own->column_stride != 1 && magnitude(own->column_stride) >= own->rows
                              ? 1
                              : (ptrdiff_t)(own->columns * magnitude(own->column_stride));
    const size_t span = plus(times(minus(own->rows, 1), magnitude(own->row_stride)),
                             times(own->columns - 1, magnitude(own->column_stride)));
    if (times(span, element) > PTRDIFF_MAX)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "%s spans more bytes than can be addressed (strides count elements)", name);
    return EXEMPLAR_OK;
}

exemplar_matrix exm_matrix_rows(const exm_matrix *matrix, size_t first, size_t count)
{
    exemplar_matrix view = matrix->view;
    view.data = (const char *)view.data +
                (ptrdiff_t)first * view.row_stride * (ptrdiff_t)exm_type_size(view.type);
    view.rows = count;
    return view;
}

static const void *element_at(const exemplar_matrix *view, size_t row, size_t column)
{
    const ptrdiff_t offset =
        (ptrdiff_t)row * view->row_stride + (ptrdiff_t)column * view->column_stride;
    const char *element = (const char *)view->data + offset * (ptrdiff_t)exm_type_size(view->type);
    exm_touch(element);
    return element;
}

void exm_read_direction(const exemplar_matrix *view, size_t row, size_t first_column,
                        size_t columns, exm_length length, double *out)
{
    exm_strips(exm_widest_isa())
        ->read_direction(element_at(view, row, first_column), view->type, view->column_stride,
                         columns, length, out);
}

static void read_direction(const exm_matrix *matrix, size_t row, size_t first_column,
                           size_t columns, double *out)
{
    const size_t all = matrix->view.columns, own = min_size(columns, minus(all, first_column));
    const exm_length length = matrix->lengths[row];
    if (own > 0)
        exm_read_direction(&matrix->view, row, first_column, own, length, out);
    for (size_t c = own; c < columns; c++)
        out[c] = length.factor == 0 && first_column + c == all + !matrix->is_ground;
}

static void read_codes(const exm_coded_row *row, size_t first, size_t columns, double *out)
{
#pragma omp simd
    for (size_t c = 0; c < columns; c++)
        out[c] = (double)row->step * row->codes[first + c];
}

void exm_matrix_read(const exm_matrix *matrix, size_t row, size_t first_column, size_t columns,
                     double *out)
{
    if (matrix->is_coded)
        read_codes(exm_coded_row_of(matrix, row), first_column, columns, out);
    else if (matrix->lengths)
        read_direction(matrix, row, first_column, columns, out);
    else
        exm_strips(exm_widest_isa())
            ->read(element_at(&matrix->view, row, first_column), matrix->view.type,
                   matrix->view.column_stride, columns, out);
    if (matrix->factor != 1)
        for (size_t c = 0; c < columns; c++)
            out[c] *= matrix->factor;
}

typedef struct {
    const exm_matrix *matrix;
    exm_row_list list;
    const double *reference;
    struct {
        double extent;
        size_t first_bad; /* a position in the list */
    } found[EXM_MOST_THREADS];
} scan;

static void scan_rows(void *context, size_t task, unsigned thread)
{
    scan *work = context;
    const exm_strip_kernels *strips = exm_strips(exm_widest_isa());
    exm_matrix raw = *work->matrix;
    const double factor = raw.factor;
    raw.factor = 1;
    const size_t columns = exm_matrix_columns(&raw), step = exm_rows_per_task(columns);
    double extent = work->found[thread].extent, strip[EXM_STRIP];
    for (size_t i = task * step; i < min_size((task + 1) * step, work->list.count); i++) {
        bool finite = true;
        for (size_t first = 0; first < columns; first += EXM_STRIP) {
            const size_t width = min_size(EXM_STRIP, columns - first);
            exm_matrix_read(&raw, exm_listed_row(&work->list, i), first, width, strip);
            finite &= strips->scan(strip, width, factor, work->reference + first, &extent);
        }
        if (!finite)
            work->found[thread].first_bad = min_size(work->found[thread].first_bad, i);
    }
    work->found[thread].extent = extent;
}

static exemplar_status refuse_row(const exm_matrix *matrix, size_t row, const char *name)
{
    const exm_matrix raw = {.view = matrix->view, .factor = 1};
    size_t column = 0;
    double x = 0;
    for (; column < raw.view.columns; column++) {
        exm_matrix_read(&raw, row, column, 1, &x);
        if (!isfinite(x))
            break;
    }
    return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                    "%s, row %zu, column %zu: %s is not a finite number (replace it, or leave the "
                    "row out%s)",
                    name, matrix->numbered_from + row, column, isnan(x) ? "NaN" : "infinity",
                    isnan(x) ? "; the metric gower skips missing values" : "");
}

exemplar_status exm_matrix_scan(const exm_matrix *matrix, exm_row_list list,
                                const double *reference, unsigned threads, const char *name,
                                double *extent)
{
    scan work = {.matrix = matrix, .list = list, .reference = reference};
    for (unsigned t = 0; t < threads; t++)
        work.found[t].first_bad = SIZE_MAX;
    exm_parallel(threads, divide_up(list.count, exm_rows_per_task(matrix->view.columns)), scan_rows,
                 &work);
    size_t first_bad = SIZE_MAX;
    *extent = 0;
    for (unsigned t = 0; t < threads; t++) {
        first_bad = min_size(first_bad, work.found[t].first_bad);
        *extent = fmax(*extent, work.found[t].extent);
    }
    return first_bad == SIZE_MAX ? EXEMPLAR_OK
                                 : refuse_row(matrix, exm_listed_row(&list, first_bad), name);
}
