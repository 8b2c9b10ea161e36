/* Measures all pairs of a few wide rows, one span of columns at a time. Each row is then read only
 * once, and the spans of many rows share the cache. The sums are added in the order in which a
 * single distance adds them. */
#include "ground/all_distances.h"

#include "base/parallel.h"
#include "base/sizes.h"
#include "ground/measure.h"

enum { MOST_ROWS = 512, COLUMNS_PER_ROW = 32, LEAST_NUMBERS = 1 << 18, BLOCK_ROWS = 16 };

bool exm_has_few_wide_rows(const exm_ground *ground)
{
    return exm_is_tiled(ground->metric.traits) && !ground->ranks && !ground->has_zero_rows &&
           ground->rows <= MOST_ROWS && ground->columns >= COLUMNS_PER_ROW * ground->rows &&
           ground->rows * ground->columns >= LEAST_NUMBERS;
}

typedef struct {
    const exm_ground *ground;
    size_t first, width; /* the columns of this step */
    double *spans;       /* those of each row */
    double *sums;        /* for each member, those of the rows before it */
} measuring;

static void read_block(void *context, size_t block, unsigned thread)
{
    (void)thread;
    const measuring *work = context;
    for (size_t row = block * BLOCK_ROWS;
         row < min_size((block + 1) * BLOCK_ROWS, work->ground->rows); row++)
        exm_matrix_read(&work->ground->matrix, row, work->first, work->width,
                        work->spans + row * work->width);
}

/* A task takes one block of rows against one block of members. */
static void measure_blocks(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const measuring *work = context;
    const size_t rows = work->ground->rows, blocks = divide_up(rows, BLOCK_ROWS),
                 width = work->width;
    const size_t top = task % blocks * BLOCK_ROWS, left = task / blocks * BLOCK_ROWS;
    const bool manhattan = work->ground->metric.traits->formula.term == EXM_MAGNITUDES;
    for (size_t member = max_size(left, top + 1); member < min_size(left + BLOCK_ROWS, rows);
         member++) {
        double parts[BLOCK_ROWS];
        const size_t count = min_size(BLOCK_ROWS, member - top);
        exm_exact(exm_widest_isa())(work->spans + top * width, EXEMPLAR_FP64, count, width,
                                    work->spans + member * width, manhattan, parts);
        for (size_t i = 0; i < count; i++)
            work->sums[member * rows + top + i] += parts[i];
    }
}

exemplar_status exm_ground_of_distances(exm_ground *made, const exm_ground *whole, unsigned threads)
{
    const size_t rows = whole->rows, blocks = divide_up(rows, BLOCK_ROWS), columns = whole->columns;
    *made = (exm_ground){rows,
                         rows,
                         .all_rows = rows,
                         rows,
                         .metric = whole->metric,
                         .weights = whole->weights,
                         whole->weight_exponent,
                         whole->total_weight,
                         whole->own_weight,
                         whole->lightest,
                         .whole = made};
    made->metric.traits = exm_lookup_traits();
    made->norms = made->centre = exm_take_zeros(&made->arena, rows, sizeof(double));
    EXM_SCRATCH(scratch);
    measuring work = {whole, .spans = exm_take(&scratch, rows, EXM_EXACT_SPAN * sizeof(double)),
                      exm_take_zeros(&made->arena, rows, rows * sizeof(double))};
    EXM_TRY(work.spans ? made->arena.status : scratch.status);
    for (; work.first < columns; work.first += work.width) {
        work.width = max_size(
            round_down(min_size(columns - work.first, EXM_EXACT_SPAN), EXM_RUNNING_SUMS), 1);
        exm_parallel(threads, blocks, read_block, &work);
        exm_parallel(threads, blocks * blocks, measure_blocks, &work);
    }
    for (size_t member = 0; member < rows; member++) {
        double *own = work.sums + member * rows;
        for (size_t row = member + 1; row < rows; row++)
            own[row] = work.sums[row * rows + member];
        exm_metric_finish(&whole->metric, rows, whole->squares,
                          whole->squares ? whole->squares[member] : 0, own);
        for (size_t row = 0; row < rows; row++)
            made->extent = fmax(made->extent, own[row]);
    }
    made->storage = work.sums;
    made->members = made->matrix =
        (exm_matrix){{work.sums, EXEMPLAR_FP64, rows, rows, 1, (ptrdiff_t)rows}, 1};
    return EXEMPLAR_OK;
}
