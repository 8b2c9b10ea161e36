/* Packs the numbers that a kernel reads for each ground row beside its coordinates. They are its
 * weight, its cap, and the error bound of a distance up to that cap. */
#include "ground/layout.h"

#include "base/parallel.h"
#include "base/sizes.h"

#include <string.h>

enum { TERMS_PER_TASK = 8192 };

exm_packed exm_packed_skip(exm_packed packed, size_t rows)
{
    packed.coordinates = (char *)packed.coordinates + rows * exm_type_size(packed.type);
    packed.norms = (char *)packed.norms + rows * exm_type_size(exm_sum_type(packed.type));
    return packed;
}

void exm_pack_row(const exm_scaling *scaling, const exm_matrix *source, size_t row, void *to)
{
    static const double origin[EXM_STRIP];
    const size_t columns = exm_matrix_columns(source);
    const double scale = scaling->scale;
    for (size_t first = 0; first < columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, columns - first);
        const double *centre = scaling->centre ? scaling->centre + first : origin;
        double strip[EXM_STRIP];
        exm_matrix_read(source, row, first, width, strip);
        if (scaling->precision == EXEMPLAR_FP64) {
            for (size_t c = 0; c < width; c++)
                ((double *)to)[first + c] = (strip[c] - centre[c]) * scale;
        } else {
#pragma omp simd
            for (size_t c = 0; c < width; c++)
                ((float *)to)[first + c] = (float)((strip[c] - centre[c]) * scale);
        }
    }
}

typedef struct {
    const exm_scaling *scaling;
    const exm_ground *ground;
    const exm_terms *terms;
    exm_row_list rows;
    void *planes;
    size_t stride;
} term_packing;

static void pack_some_terms(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const term_packing *work = context;
    const exm_terms *terms = work->terms;
    const exemplar_type type = exm_sum_type(work->scaling->precision);
    const double unit = work->scaling->unit;
    const bool rooted = terms->error_bound.law == EXM_LAW_ROOT;
    /* Under that law the gain error must tell a loss's error too, so without caps it covers all
     * rows. */
    const double no_cap = rooted ? 0x1p100 / unit : 0;
    const size_t end = min_size((task + 1) * TERMS_PER_TASK, work->rows.count);
    for (size_t i = task * TERMS_PER_TASK; i < end; i++) {
        const size_t row = exm_listed_row(&work->rows, i);
        const double cap = terms->caps ? terms->caps[row] : no_cap;
        const double distance_error =
            exm_distance_error(&terms->error_bound, work->ground->norms[row], rooted ? 0 : cap);
        exm_store_real(work->planes, type, i, exm_weight(work->ground, row));
        /* No distance, true or computed, is below a cap of 0. */
        double second_plane = cap, third_plane = cap > 0 ? distance_error : 0;
        if (terms->pairs) {
            const exm_pair *pair = &terms->pairs[row];
            second_plane = pair->first + distance_error;
            third_plane = pair->second - pair->first;
            exm_store_real(work->planes, type, 3 * work->stride + i, 0);
            memcpy((char *)work->planes + (3 * work->stride + i) * exm_type_size(type),
                   &pair->first_at, sizeof pair->first_at);
        }
        exm_store_real(work->planes, type, work->stride + i, second_plane * unit);
        exm_store_real(work->planes, type, 2 * work->stride + i, third_plane * unit);
    }
}

void exm_pack_terms(const exm_scaling *scaling, const exm_ground *ground, const exm_terms *terms,
                    exm_row_list rows, unsigned threads, void *planes, size_t stride)
{
    exm_parallel(threads, divide_up(rows.count, TERMS_PER_TASK), pack_some_terms,
                 &(term_packing){scaling, ground, terms, rows, planes, stride});
}
