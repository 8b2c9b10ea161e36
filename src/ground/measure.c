/* Distances on the host, in double precision. It reads a member once, and takes it past a run of
 * ground rows with the kernel of measure_tmpl.c. */
#include "ground/measure.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"

#include <string.h>

enum { ROWS_AHEAD = 2 };

void exm_restore_words(double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        memcpy((char *)numbers + i * sizeof(uint32_t), &(uint32_t){(uint32_t)numbers[i]},
               sizeof(uint32_t));
}

static void measure_mixed(const double *rows, size_t count, size_t columns,
                          const exm_metric *metric, const double *other, double *distances)
{
    const size_t numbers = (size_t)metric->gamma;
    for (size_t i = 0; i < count; i++, rows += columns) {
        double sum = 0, shared = 0;
        for (size_t c = 0; c < columns; c++) {
            const double difference = fabs(rows[c] - other[c]);
            /* The test fails for a missing value. Two categories differ by 1 or more. */
            const double known = difference >= 0 ? difference : 0;
            sum += metric->mixed[c].weight * (c < numbers || known < 1 ? known : 1);
            shared += difference >= 0 ? metric->mixed[c].weight : 0;
        }
        distances[i] = shared > 0 ? sum / shared : 1;
    }
}

void exm_measure_terms(const exm_ground *ground, const void *rows, exemplar_type type, size_t count,
                       const double *vector, double *distances)
{
    const exm_term term = ground->metric.traits->formula.term;
    if (term == EXM_BITS)
        exm_count_bits(exm_widest_isa())(rows, count, ground->columns, vector, distances);
    else if (term == EXM_MIXED)
        measure_mixed(rows, count, ground->columns, &ground->metric, vector, distances);
    else
        exm_exact(exm_widest_isa())(rows, type, count, ground->columns, vector,
                                    term == EXM_MAGNITUDES, distances);
}

exm_member exm_read_member(const exm_ground *ground, const exm_sets *sets, size_t member,
                           double *room)
{
    exm_member own = {.row = exm_listed_row(&sets->members, member), .vector = room};
    if (!exm_is_lookup(ground))
        exm_matrix_read(&sets->source, own.row, 0, ground->columns, room);
    if (ground->matrix.view.type == EXM_WORDS)
        exm_restore_words(room, ground->columns);
    if (ground->squares)
        exm_measure_terms(ground, room, EXEMPLAR_FP64, 1, ground->centre, &own.square);
    return own;
}

size_t exm_direction_room(const exm_ground *ground)
{
    return ground->lengths ? exm_rows_per_task(ground->columns) * ground->columns : 0;
}

const double *exm_read_directions(const exm_ground *ground, exm_row_list rows, double *room)
{
    for (size_t i = 0; ground->lengths && i < rows.count; i++) {
        if (rows.rows && i + ROWS_AHEAD < rows.count)
            exm_prefetch_row(&ground->matrix, exm_listed_row(&rows, i + ROWS_AHEAD));
        exm_matrix_read(&ground->matrix, exm_listed_row(&rows, i), 0, ground->columns,
                        room + i * ground->columns);
    }
    return ground->lengths ? room : NULL;
}

static void measure_plainly(const exm_ground *ground, size_t first, size_t count,
                            const double *directions, const double *vector, double *distances)
{
    const exemplar_matrix *view = &ground->matrix.view;
    const char *rows = (const char *)view->data + first * exm_row_bytes(ground);
    exm_touch(rows);
    exm_measure_terms(ground, directions ? (const void *)directions : rows,
                      directions ? EXEMPLAR_FP64 : view->type, count, vector, distances);
}

static void measure_run(const exm_ground *ground, size_t first, size_t count,
                        const exm_member *member, double *distances)
{
    const exm_metric *metric = &ground->metric;
    const size_t columns = ground->columns;
    if (exm_is_lookup(ground)) {
        const exm_matrix transposed = exm_choice_matrix(ground);
        exm_matrix_read(&transposed, member->row, first, count, distances);
    } else if (metric->function) {
        const double *v = (const double *)ground->matrix.view.data + first * columns;
        exm_touch(v);
        for (size_t i = 0; i < count; i++, v += columns)
            distances[i] = metric->function(metric->context, v, member->vector, columns);
    } else {
        measure_plainly(ground, first, count, NULL, member->vector, distances);
        exm_metric_finish(metric, count, ground->squares ? ground->squares + first : NULL,
                          member->square, distances);
    }
}

void exm_measure(const exm_ground *ground, exm_row_list rows, const double *directions,
                 const exm_member *member, double *distances)
{
    if (directions)
        measure_plainly(ground, 0, rows.count, directions, member->vector, distances);
    else if (!rows.rows)
        measure_run(ground, rows.first, rows.count, member, distances);
    else
        for (size_t i = 0; i < rows.count; i++) {
            if (i + ROWS_AHEAD < rows.count && !exm_is_lookup(ground))
                exm_prefetch_row(&ground->matrix, exm_listed_row(&rows, i + ROWS_AHEAD));
            measure_run(ground, exm_listed_row(&rows, i), 1, member, distances + i);
        }
}

typedef struct {
    const exm_ground *ground;
    const double *vector;
    double *distances, *rooms;
} pass;

static void measure_block(void *context, size_t block, unsigned thread)
{
    const pass *work = context;
    const exm_ground *ground = work->ground;
    const size_t step = exm_rows_per_task(ground->columns), first = block * step;
    const exm_row_list rows = {NULL, first, min_size(step, ground->rows - first)};
    const double *directions =
        exm_read_directions(ground, rows, work->rooms + thread * exm_direction_room(ground));
    measure_plainly(ground, first, rows.count, directions, work->vector, work->distances + first);
}

exemplar_status exm_measure_plainly(const exm_ground *ground, unsigned threads,
                                    const double *vector, double *distances)
{
    EXM_SCRATCH(scratch);
    double *rooms = exm_take(&scratch, threads, exm_direction_room(ground) * sizeof(double));
    EXM_TRY(scratch.status);
    exm_parallel(threads, divide_up(ground->rows, exm_rows_per_task(ground->columns)),
                 measure_block, &(pass){ground, vector, distances, rooms});
    return EXEMPLAR_OK;
}
