/* Reads the arrays of a sparse matrix, sorts its entries by row, and then makes one dense batch at
 * a time. What is not stored is 0, except in a matrix of distances, where it is a pair that cannot
 * be reached. */
#include "cli/read/binary/sparse.h"

#include "cli/read/batch/readers.h"
#include "cli/read/binary/binary.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    size_t row, column;
    double value;
} entry;

typedef struct {
    reading *file;
    member_reader *read_member;
    void *archive;
    size_t rows, columns;
    exemplar_type type;
    array entries;
    size_t next_row, next_entry;
    array row; /* the bytes of the dense one that is being handed over */
    size_t handed;
} sparse_matrix;

static bool refuse(const sparse_matrix *own)
{
    return FAIL("%s: the arrays of the sparse matrix do not fit together", own->file->in.name);
}

static bool gather(void *numbers, const batch *rows)
{
    bool done = true;
    for (size_t i = 0; done && i < rows->numbers.rows * rows->numbers.columns; i++)
        done = array_append(numbers, &(double){table_at(&rows->numbers, 0, i)}, sizeof(double));
    return done;
}

/* Gives a member as doubles, and the type that would hold them. */
static bool read_numbers(const sparse_matrix *own, const char *name, array *numbers,
                         exemplar_type *type)
{
    reading *file = own->file;
    layout *columns = file->columns, inner = {0};
    const read_options *options = file->options;
    const row_sink sink = file->sink;
    file->options = &(read_options){.has_distances = options->has_distances};
    file->columns = &inner;
    file->sink = (row_sink){gather, numbers};
    const bool done = own->read_member(own->archive, name, file, read_npy);
    file->options = options;
    file->columns = columns;
    file->sink = sink;
    *type = inner.type;
    layout_free(&inner);
    return done;
}

/* The name of the form, such as csr, is the member's last three bytes. */
static bool keep_form(reading *file)
{
    enum { MOST_BYTES = 1024 };
    char bytes[MOST_BYTES];
    const size_t count = input_read(&file->in, bytes, sizeof bytes);
    memcpy(file->sink.context, bytes + (count < 3 ? 0 : count - 3), count < 3 ? count : 3);
    return !file->in.failed;
}

static bool read_form(const sparse_matrix *own, char form[4])
{
    const row_sink sink = own->file->sink;
    own->file->sink.context = form;
    const bool done = own->read_member(own->archive, "format", own->file, keep_form);
    own->file->sink = sink;
    return done &&
           (strcmp(form, "csr") == 0 || strcmp(form, "csc") == 0 || strcmp(form, "coo") == 0 ||
            FAIL("%s: a sparse matrix must be CSR, CSC or COO (convert it with tocsr())",
                 own->file->in.name));
}

static bool is_below(double x, double end)
{
    return x >= 0 && x < end && x == floor(x);
}

static bool take_shape(sparse_matrix *own, const array *shape)
{
    const double *sides = shape->data,
                 memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const char *name = own->file->in.name;
    if (shape->count != 2 || !is_below(sides[0], INFINITY) || !is_below(sides[1] - 1, INFINITY))
        return refuse(own);
    if (sides[0] > (double)MOST_ROWS || sides[1] > (double)MOST_COLUMNS)
        return FAIL("%s: there are more than %zu rows or %zu columns, which is the limit", name,
                    MOST_ROWS, MOST_COLUMNS);
    own->rows = (size_t)sides[0];
    own->columns = (size_t)sides[1];
    own->type = own->file->options->has_distances && own->type == EXEMPLAR_UINT8 ? EXEMPLAR_FP32
                                                                                 : own->type;
    const double bytes = sides[0] * sides[1] * (double)type_size(own->type);
    return bytes < memory || own->file->options->streams ||
           FAIL("%s: its %zu x %zu numbers would take %.1f GiB when dense, which is more than this "
                "machine has (reduce its "
                "columns, or use \"exemplar stream\")",
                name, own->rows, own->columns, bytes / 0x1p30);
}

/* In a packed form, `outer` holds where each row's entries start, or each column's. */
static bool list_entries(sparse_matrix *own, const char *form, const array *outer,
                         const array *inner, const array *values)
{
    const bool is_packed = strcmp(form, "coo") != 0, is_turned = strcmp(form, "csc") == 0;
    const size_t runs = is_turned ? own->columns : own->rows;
    const double *starts = outer->data, *places = inner->data;
    if (inner->count != values->count || outer->count != (is_packed ? runs + 1 : values->count) ||
        (is_packed && (starts[0] != 0 || starts[runs] != (double)values->count)))
        return refuse(own);
    for (size_t at = 0, line = 0; at < values->count; at++) {
        while (is_packed && starts[line + 1] <= (double)at)
            line++;
        const double row = !is_packed  ? starts[at]
                           : is_turned ? places[at]
                                       : (double)line,
                     column = is_turned ? (double)line : places[at];
        if (!is_below(row, (double)own->rows) || !is_below(column, (double)own->columns))
            return refuse(own);
        if (!array_append(&own->entries,
                          &(entry){(size_t)row, (size_t)column, ((const double *)values->data)[at]},
                          sizeof(entry)))
            return false;
    }
    return true;
}

static int compare_entries(const void *left, const void *right)
{
    const entry *a = left, *b = right;
    return a->row != b->row ? (a->row > b->row) - (a->row < b->row)
                            : (a->column > b->column) - (a->column < b->column);
}

static bool read_entries(sparse_matrix *own)
{
    array shape = {0}, outer = {0}, inner = {0}, values = {0};
    char form[4] = "";
    exemplar_type unused;
    bool done = read_form(own, form);
    const bool is_packed = strcmp(form, "coo") != 0;
    done = done && read_numbers(own, "shape", &shape, &unused) &&
           read_numbers(own, "data", &values, &own->type) && take_shape(own, &shape) &&
           read_numbers(own, is_packed ? "indptr" : "row", &outer, &unused) &&
           read_numbers(own, is_packed ? "indices" : "col", &inner, &unused) &&
           list_entries(own, form, &outer, &inner, &values);
    free(shape.data);
    free(outer.data);
    free(inner.data);
    free(values.data);
    if (done && own->entries.count > 0)
        qsort(own->entries.data, own->entries.count, sizeof(entry), compare_entries);
    return done;
}

/* Entries of one place add up, as they do in SciPy. */
static void make_row(sparse_matrix *own)
{
    const entry *all = own->entries.data, *end = all + own->entries.count,
                *at = all + own->next_entry;
    const size_t size = type_size(own->type), row = own->next_row++;
    char *to = memset(own->row.data, 0, own->row.count);
    for (size_t c = 0; own->file->options->has_distances && c < own->columns; c++)
        store_number(own->type, c == row && own->rows == own->columns ? 0 : INFINITY,
                     to + c * size);
    for (double sum = 0; at < end && at->row == row; at++, own->next_entry++) {
        sum = at > all && compare_entries(at - 1, at) == 0 ? sum + at->value : at->value;
        store_number(own->type, sum, to + at->column * size);
    }
    own->handed = 0;
}

static size_t produce(void *context, unsigned char *to, size_t room)
{
    sparse_matrix *own = context;
    if (own->handed == own->row.count && own->next_row < own->rows)
        make_row(own);
    const size_t left = own->row.count - own->handed, count = room < left ? room : left;
    memcpy(to, (const char *)own->row.data + own->handed, count);
    own->handed += count;
    return count;
}

bool read_sparse(reading *file, member_reader *read_member, void *archive)
{
    sparse_matrix own = {file, read_member, archive};
    bool done = read_entries(&own);
    const size_t size = type_size(own.type);
    done = done && array_reserve(&own.row, own.columns * size, 1);
    if (done) {
        const number_format format = {size == 1 ? 'u' : 'f', size,
                                      __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__};
        own.handed = own.row.count = own.columns * size;
        input_redirect(&file->in, produce, &own);
        done =
            read_binary(file, &(binary_header){format, .dimensions = 2, {own.rows, own.columns}});
    }
    free(own.entries.data);
    free(own.row.data);
    return done;
}
