/* Makes matrices of coded rows. Each rank codes its own rows, and then gathers the others'. */
#include "ground/coding.h"

#include "base/parallel.h"
#include "ground/scaling.h"

#include <string.h>

/* With fewer columns, keeping the lists costs more than the products do, and near rows often share
 * their codes. */
enum { LEAST_COLUMNS = 16 };

bool exm_suits_codes(const exm_ground *ground)
{
    const exm_traits *traits = ground->metric.traits;
    return exm_is_tiled(traits) && traits->formula.term == EXM_SQUARES &&
           traits->formula.finish != EXM_POLYNOMIAL && !ground->has_zero_rows &&
           ground->extent > 0x1p-400 && ground->columns >= LEAST_COLUMNS &&
           ground->columns <= EXM_MOST_CODED_COLUMNS;
}

exemplar_status exm_coded_matrix_new(exm_matrix *coded, size_t rows, size_t columns,
                                     exm_arena *arena)
{
    const size_t stride = exm_coded_row_bytes(columns), bytes = times(rows, stride);
    char *data = exm_take(arena, plus(bytes, EXM_CODE_OVERRUN), 1);
    EXM_TRY(arena->status);
    memset(data + bytes, 0, EXM_CODE_OVERRUN);
    *coded = (exm_matrix){
        {data, EXEMPLAR_UINT8, rows, columns, (ptrdiff_t)stride, 1}, 1, .is_coded = true};
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_matrix *coded;
    double *numbers; /* all the rows' or, for ground rows, room for one in each thread */
    const exm_ground *ground;
} coding;

static void code_ground_rows(void *context, size_t first, size_t end, unsigned thread)
{
    const coding *work = context;
    const exm_ground *ground = work->ground;
    const exm_scaling scaling = exm_list_scaling(ground);
    const size_t columns = ground->columns;
    exm_code_kernel *code = exm_coder(exm_widest_isa());
    double *numbers = work->numbers + thread * round_up(columns, 16);
    for (size_t row = first; row < end; row++) {
        exm_matrix_read(&ground->matrix, row, 0, columns, numbers);
#pragma omp simd
        for (size_t c = 0; c < columns; c++)
            numbers[c] -= ground->centre[c];
        code(numbers, scaling.scale, columns,
             exm_coded_row_of(work->coded, ground->first_row + row));
    }
}

exemplar_status exm_code_ground(exm_matrix *coded, const exm_ground *ground, unsigned threads,
                                exm_arena *arena)
{
    EXM_SCRATCH(scratch);
    coding work = {
        coded, exm_take(&scratch, threads, round_up(ground->columns, 16) * sizeof(double)), ground};
    EXM_TRY(scratch.status);
    EXM_TRY(exm_coded_matrix_new(coded, ground->all_rows, ground->columns, arena));
    coded->codes_ground = true;
    exm_in_parts(threads, ground->rows, exm_rows_per_task(ground->columns), code_ground_rows,
                 &work);
    return exm_ranks_gather(ground->ranks, exm_coded_row_of(coded, 0),
                            (size_t)coded->view.row_stride, ground->rows);
}

static void code_numbers(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const coding *work = context;
    const size_t columns = work->coded->view.columns;
    exm_code_kernel *code = exm_coder(exm_widest_isa());
    for (size_t i = first; i < end; i++)
        code(work->numbers + i * columns, 1, columns, exm_coded_row_of(work->coded, i));
}

void exm_code_numbers(const exm_matrix *coded, const double *numbers, unsigned threads)
{
    exm_in_parts(threads, coded->view.rows, exm_rows_per_task(coded->view.columns), code_numbers,
                 &(coding){coded, (double *)numbers});
}
