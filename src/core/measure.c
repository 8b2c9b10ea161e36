/* Distances on the host, in double precision. */
#include "core/measure.h"

#include "core/parallel.h"
#include "core/sizes.h"
#include "cpu/kernels.h"

exm_member exm_read_member(const exm_ground *ground, const exm_sets *sets, size_t member,
                           double *room)
{
    exm_member own = {.row = exm_listed_row(&sets->members, member), .vector = room};
    if (!exm_is_lookup(ground))
        exm_matrix_read(&sets->source, own.row, 0, ground->columns, room);
    if (ground->squares)
        exm_widest_isa()->exact(room, EXEMPLAR_FP64, 1, ground->columns, ground->centre, false,
                                &own.square);
    return own;
}

static void measure_plainly(const exm_ground *ground, size_t first, size_t count,
                            const double *vector, double *distances)
{
    const exemplar_type type = ground->matrix.view.type;
    const char *data = ground->storage;
    exm_widest_isa()->exact(data + first * ground->columns * exm_type_size(type), type, count,
                            ground->columns, vector,
                            ground->metric.kind == EXEMPLAR_METRIC_MANHATTAN, distances);
}

static void measure_run(const exm_ground *ground, size_t first, size_t count,
                        const exm_member *member, double *distances)
{
    const exm_metric *metric = &ground->metric;
    const size_t columns = ground->columns;
    if (exm_is_lookup(ground)) {
        const exm_matrix transposed = {.view = {ground->storage, ground->matrix.view.type, columns,
                                                ground->rows, (ptrdiff_t)ground->rows, 1},
                                       .factor = 1};
        exm_matrix_read(&transposed, member->row, first, count, distances);
    } else if (metric->function) {
        const double *v = (const double *)ground->storage + first * columns;
        for (size_t i = 0; i < count; i++, v += columns)
            distances[i] = metric->function(metric->context, v, member->vector, columns);
    } else {
        measure_plainly(ground, first, count, member->vector, distances);
        exm_metric_finish(metric, count, ground->squares ? ground->squares + first : NULL,
                          member->square, distances);
    }
}

void exm_measure(const exm_ground *ground, exm_row_list rows, const exm_member *member,
                 double *distances)
{
    if (!rows.rows)
        measure_run(ground, rows.first, rows.count, member, distances);
    for (size_t i = 0; rows.rows && i < rows.count; i++)
        measure_run(ground, exm_listed_row(&rows, i), 1, member, distances + i);
}

typedef struct {
    const exm_ground *ground;
    const double *vector;
    double *distances;
} pass;

static void measure_block(void *context, size_t block, unsigned thread)
{
    (void)thread;
    const pass *work = context;
    const size_t step = exm_rows_per_task(work->ground->columns), first = block * step;
    measure_plainly(work->ground, first, min_size(step, work->ground->rows - first), work->vector,
                    work->distances + first);
}

void exm_measure_plainly(const exm_ground *ground, unsigned threads, const double *vector,
                         double *distances)
{
    exm_parallel(threads, divide_up(ground->rows, exm_rows_per_task(ground->columns)),
                 measure_block, &(pass){ground, vector, distances});
}
