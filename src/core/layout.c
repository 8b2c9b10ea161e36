/* Turns rows into what kernels read. */
#include "core/layout.h"

#include "core/half.h"
#include "core/parallel.h"
#include "core/sizes.h"

/* So many rows are transposed at once, which fills a cache line of floats. */
enum { BAND = 16, TERMS_PER_TASK = 8192 };

exm_packed exm_packed_skip(exm_packed packed, size_t rows)
{
    packed.coordinates = (char *)packed.coordinates + rows * exm_type_size(packed.type);
    packed.norms = (char *)packed.norms + rows * exm_type_size(exm_sum_type(packed.type));
    return packed;
}

/* Moves a strip of one row into the frame, and returns its share of the row's norm. */
static double enter_frame(const exm_frame *frame, size_t first, size_t width, double *strip)
{
    static const double origin[EXM_STRIP];
    const double *centre = frame->centre ? frame->centre + first : origin, scale = frame->scale;
    double norm = 0;
    if (frame->precision == EXEMPLAR_FP64) {
#pragma omp simd reduction(+ : norm)
        for (size_t c = 0; c < width; c++) {
            strip[c] = (strip[c] - centre[c]) * scale;
            norm += strip[c] * strip[c];
        }
    } else if (frame->precision == EXEMPLAR_FP32) {
#pragma omp simd reduction(+ : norm)
        for (size_t c = 0; c < width; c++) {
            strip[c] = (float)((strip[c] - centre[c]) * scale);
            norm += strip[c] * strip[c];
        }
    } else {
#pragma omp simd reduction(+ : norm)
        for (size_t c = 0; c < width; c++) {
            strip[c] = half_to_float(half_from_float((float)((strip[c] - centre[c]) * scale)));
            norm += strip[c] * strip[c];
        }
    }
    if (frame->metric == EXEMPLAR_METRIC_MANHATTAN) {
        norm = 0;
#pragma omp simd reduction(+ : norm)
        for (size_t c = 0; c < width; c++)
            norm += strip[c];
    }
    return norm;
}

static void transpose(double tile[BAND][EXM_STRIP], size_t height, size_t first, size_t width,
                      exm_packed to)
{
    for (size_t c = 0; c < width; c++) {
        const size_t at = (first + c) * to.stride;
        if (to.type == EXEMPLAR_FP64) {
            for (size_t i = 0; i < height; i++)
                ((double *)to.coordinates)[at + i] = tile[i][c];
        } else if (to.type == EXEMPLAR_FP32) {
#pragma omp simd
            for (size_t i = 0; i < height; i++)
                ((float *)to.coordinates)[at + i] = (float)tile[i][c];
        } else {
#pragma omp simd
            for (size_t i = 0; i < height; i++)
                ((uint16_t *)to.coordinates)[at + i] = half_from_float((float)tile[i][c]);
        }
    }
}

void exm_pack(const exm_frame *frame, const exm_matrix *source, exm_row_list rows, exm_packed to)
{
    const size_t columns = exm_matrix_columns(source);
    double tile[BAND][EXM_STRIP];
    for (size_t top = 0; top < rows.count; top += BAND) {
        const size_t height = min_size(BAND, rows.count - top);
        const exm_packed band = exm_packed_skip(to, top);
        double norms[BAND] = {0};
        for (size_t first = 0; first < columns; first += EXM_STRIP) {
            const size_t width = min_size(EXM_STRIP, columns - first);
            for (size_t i = 0; i < height; i++) {
                exm_matrix_read(source, exm_listed_row(&rows, top + i), first, width, tile[i]);
                norms[i] += enter_frame(frame, first, width, tile[i]);
            }
            transpose(tile, height, first, width, band);
        }
        for (size_t i = 0; i < height; i++)
            exm_store_real(band.norms, exm_sum_type(to.type), i, norms[i]);
    }
}

typedef struct {
    const exm_frame *frame;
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
    const exemplar_type type = exm_sum_type(work->frame->precision);
    const double unit = work->frame->unit;
    const bool rooted = terms->rounding.law == EXM_LAW_ROOT;
    /* Under that law the doubt must tell a loss's error too, so without caps it covers all rows. */
    const double no_cap = rooted ? 0x1p100 / unit : 0;
    const size_t end = min_size((task + 1) * TERMS_PER_TASK, work->rows.count);
    for (size_t i = task * TERMS_PER_TASK; i < end; i++) {
        const size_t row = work->rows.first + i;
        const double cap = terms->caps ? terms->caps[row] : no_cap;
        const double slack =
            exm_distance_error(&terms->rounding, work->ground->norms[row], rooted ? 0 : cap);
        exm_store_real(work->planes, type, i, exm_weight(work->ground, row));
        exm_store_real(work->planes, type, work->stride + i, cap * unit);
        /* No distance, true or computed, is below a cap of 0. */
        exm_store_real(work->planes, type, 2 * work->stride + i, cap > 0 ? slack * unit : 0);
    }
}

void exm_pack_terms(const exm_frame *frame, const exm_ground *ground, const exm_terms *terms,
                    exm_row_list rows, unsigned threads, void *planes, size_t stride)
{
    exm_parallel(threads, divide_up(rows.count, TERMS_PER_TASK), pack_some_terms,
                 &(term_packing){frame, ground, terms, rows, planes, stride});
}
