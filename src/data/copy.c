/* Copies rows into the library's own storage. They go through strips of doubles, so any type and
 * stride can be read. */
#include "data/copy.h"

#include "base/gather.h"
#include "base/parallel.h"
#include "base/sizes.h"
#include "base/spill.h"

/* A task's rows fill a cache line of each column, where `to` is column-major. */
enum { LEAST_ROWS = 16 };

typedef struct {
    const exm_matrix *from;
    exm_row_list rows;
    const exemplar_matrix *to;
    size_t step;
} copying;

/* Inlined, so that a stride of 1 gives loops of their own that vectorise. */
__attribute__((always_inline)) static inline void
write_elements(const double *strip, size_t count, exemplar_type type, size_t stride, void *to)
{
    if (type == EXEMPLAR_FP64)
        for (size_t c = 0; c < count; c++)
            ((double *)to)[c * stride] = strip[c];
    else if (type == EXEMPLAR_FP32)
        for (size_t c = 0; c < count; c++)
            ((float *)to)[c * stride] = (float)strip[c];
    else if (type == EXM_WORDS)
        for (size_t c = 0; c < count; c++)
            ((uint32_t *)to)[c * stride] = (uint32_t)strip[c];
    else
        for (size_t c = 0; c < count; c++)
            ((uint8_t *)to)[c * stride] = (uint8_t)strip[c];
}

static void copy_some(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const copying *work = context;
    const exemplar_matrix *to = work->to;
    const size_t stride = (size_t)to->column_stride, element = exm_type_size(to->type);
    const size_t end = min_size((task + 1) * work->step, work->rows.count);
    double strip[EXM_STRIP];
    for (size_t first = 0; first < to->columns; first += EXM_STRIP)
        for (size_t i = task * work->step; i < end; i++) {
            const size_t width = min_size(EXM_STRIP, to->columns - first);
            char *at = (char *)to->data + (i * (size_t)to->row_stride + first * stride) * element;
            exm_matrix_read(work->from, exm_listed_row(&work->rows, i), first, width, strip);
            if (stride == 1)
                write_elements(strip, width, to->type, 1, at);
            else
                write_elements(strip, width, to->type, stride, at);
        }
}

void exm_copy_rows(const exm_matrix *from, exm_row_list rows, const exemplar_matrix *to,
                   unsigned threads)
{
    copying work = {from, rows, to, .step = exm_rows_per_task(to->columns)};
    if (to->column_stride != 1)
        work.step = round_up(work.step, LEAST_ROWS);
    exm_parallel(threads, divide_up(rows.count, work.step), copy_some, &work);
}

exemplar_status exm_bring_together(exm_matrix *matrix, exm_row_list *rows, unsigned threads,
                                   exm_arena *arena)
{
    exemplar_matrix *view = &matrix->view;
    const exm_items all = {view->data, view->rows, exm_row_stride_bytes(matrix)};
    if (!rows->rows || view->column_stride != 1 ||
        (!matrix->is_coded && (size_t)view->row_stride != view->columns) ||
        all.count * all.item_bytes <= exm_range_bytes() / 2)
        return EXEMPLAR_OK;
    const size_t *places = rows->rows + rows->first;
    view->data = exm_gather(all, places, rows->count, EXM_CODE_OVERRUN, threads, arena);
    if (matrix->lengths)
        matrix->lengths = exm_gather((exm_items){matrix->lengths, all.count, sizeof(exm_length)},
                                     places, rows->count, 0, threads, arena);
    view->rows = rows->count;
    matrix->codes_ground = false;
    *rows = (exm_row_list){.count = rows->count};
    return arena->status;
}
