/* Distances in double precision, in a fixed order. */
#include "core/exact.h"

#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"
#include "core/total.h"
#include "cpu/kernels.h"

#include <stdlib.h>

/* No fewer than exm_rows_per_task() ever gives. */
enum { BLOCK_ROWS = 1024 };

/* One pass over the ground set, in blocks of rows that stay in the cache for all the vectors. */
typedef struct {
    const exm_ground *ground;
    const double *vectors;
    size_t count;
    double *distances;
    exm_nearest *nearest;
    const double *caps;
    exm_total *totals; /* for each block, one for each vector */
} pass;

static size_t block_count(const exm_ground *ground)
{
    return divide_up(ground->rows, exm_rows_per_task(ground->columns));
}

static exm_row_list block_rows(const exm_ground *ground, size_t block)
{
    const size_t step = exm_rows_per_task(ground->columns);
    return (exm_row_list){NULL, block * step, min_size(step, ground->rows - block * step)};
}

static void measure(const pass *work, exm_row_list rows, size_t vector, double *distances)
{
    const size_t columns = work->ground->columns;
    const exemplar_type type = work->ground->matrix.view.type;
    const char *data = work->ground->storage;
    exm_widest_isa()->exact(data + rows.first * columns * exm_type_size(type), type, rows.count,
                            columns, work->vectors + vector * columns, distances);
}

static void distances_block(void *context, size_t block, unsigned thread)
{
    (void)thread;
    const pass *work = context;
    const exm_row_list rows = block_rows(work->ground, block);
    measure(work, rows, 0, work->distances + rows.first);
}

void exm_exact_distances(const exm_ground *ground, unsigned threads, const double *vector,
                         double *distances)
{
    exm_parallel(threads, block_count(ground), distances_block,
                 &(pass){.ground = ground, .vectors = vector, .distances = distances});
}

static void read_members(const exm_sets *sets, size_t first, size_t count, double *vectors)
{
    const size_t columns = sets->source.view.columns;
    for (size_t m = 0; m < count; m++)
        exm_matrix_read(&sets->source, exm_listed_row(&sets->members, first + m), 0, columns,
                        vectors + m * columns);
}

static void nearest_block(void *context, size_t block, unsigned thread)
{
    (void)thread;
    const pass *work = context;
    const exm_nearest *nearest = work->nearest;
    const exm_row_list rows = block_rows(work->ground, block);
    double distances[BLOCK_ROWS];
    for (size_t m = 0; m < work->count; m++) {
        measure(work, rows, m, distances);
        for (size_t i = 0; i < rows.count; i++)
            if (distances[i] < nearest->distances[rows.first + i]) {
                nearest->distances[rows.first + i] = distances[i];
                if (nearest->labels)
                    nearest->labels[rows.first + i] = nearest->members + m;
            }
    }
}

exemplar_status exm_exact_nearest(const exm_ground *ground, unsigned threads, const exm_sets *sets,
                                  exm_progress *progress, exm_nearest *nearest)
{
    const size_t members = sets->members.count;
    const size_t in_time = to_size(5e8 * threads / (double)ground->rows / (double)ground->columns);
    const size_t batch = clamp_size(min_size(in_time, members), 1, 65536 / ground->columns);
    double *vectors = exm_allocate(batch, ground->columns * sizeof(double));
    exemplar_status status = vectors ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
    for (size_t first = 0; first < members && status == EXEMPLAR_OK; first += batch) {
        status = exm_progress_report(progress, (double)first / (double)members);
        if (status != EXEMPLAR_OK)
            break;
        const size_t count = min_size(batch, members - first);
        read_members(sets, first, count, vectors);
        exm_parallel(threads, block_count(ground), nearest_block,
                     &(pass){ground, vectors, count, .nearest = nearest});
        nearest->members += count;
    }
    free(vectors);
    return status;
}

static void gains_block(void *context, size_t block, unsigned thread)
{
    (void)thread;
    const pass *work = context;
    const exm_row_list rows = block_rows(work->ground, block);
    const double *caps = work->caps + rows.first;
    double distances[BLOCK_ROWS];
    for (size_t m = 0; m < work->count; m++) {
        measure(work, rows, m, distances);
        exm_total total = {0};
        for (size_t i = 0; i < rows.count; i++)
            if (distances[i] < caps[i]) {
                /* Added apart, since their difference would be rounded. */
                const double weight = exm_weight(work->ground, rows.first + i);
                total_add_weighted(&total, weight, caps[i]);
                total_add_weighted(&total, weight, -distances[i]);
            }
        work->totals[block * work->count + m] = total;
    }
}

exemplar_status exm_exact_gains(const exm_ground *ground, unsigned threads, const double *caps,
                                const size_t *rows, size_t count, double *gains)
{
    const size_t blocks = block_count(ground);
    double *vectors = exm_allocate(count, ground->columns * sizeof(double));
    exm_total *totals = exm_allocate(blocks, count * sizeof *totals);
    const exemplar_status status = vectors && totals ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
    if (status == EXEMPLAR_OK) {
        const exm_sets sets = exm_sets_of_rows(ground, rows, count);
        read_members(&sets, 0, count, vectors);
        exm_parallel(threads, blocks, gains_block,
                     &(pass){ground, vectors, count, .caps = caps, .totals = totals});
        for (size_t m = 0; m < count; m++) {
            exm_total total = {0};
            for (size_t block = 0; block < blocks; block++)
                total_merge(&total, totals[block * count + m]);
            gains[m] = total_value(total) / ground->total_weight;
        }
    }
    free(vectors);
    free(totals);
    return status;
}
