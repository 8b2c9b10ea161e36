/* Reads, checks and packs strips of rows. With few ground rows, this is much of an evaluation. */
#include "core/half.h"
#include "core/sizes.h"
#include "cpu/kernels.h"

/* So many rows are transposed at once, which fills a cache line of floats. */
enum { BAND = 16 };

/* Inlined, so that a stride of 1 gives loops of their own that vectorise. */
__attribute__((always_inline)) static inline void
read_elements(const void *from, exemplar_type type, ptrdiff_t stride, ptrdiff_t count, double *out)
{
    if (type == EXEMPLAR_FP64) {
#pragma omp simd
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = ((const double *)from)[i * stride];
    } else if (type == EXEMPLAR_FP32) {
#pragma omp simd
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = ((const float *)from)[i * stride];
    } else if (type == EXEMPLAR_FP16) {
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = half_to_float(((const uint16_t *)from)[i * stride]);
    } else {
#pragma omp simd
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = ((const uint8_t *)from)[i * stride];
    }
}

static void read_strip(const void *from, exemplar_type type, ptrdiff_t stride, size_t count,
                       double *out)
{
    if (stride == 1)
        read_elements(from, type, 1, (ptrdiff_t)count, out);
    else
        read_elements(from, type, stride, (ptrdiff_t)count, out);
}

static bool scan_strip(const double *strip, size_t count, double factor, const double *reference,
                       double *extent)
{
    double poison = 0, most = *extent; /* x - x is NaN unless x is finite */
#pragma omp simd reduction(+ : poison) reduction(max : most)
    for (size_t c = 0; c < count; c++) {
        const double difference = fabs(strip[c] * factor - reference[c]);
        most = difference > most ? difference : most;
        poison += strip[c] - strip[c];
    }
    *extent = most;
    return poison == 0;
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

static void pack(const exm_frame *frame, const exm_matrix *source, exm_row_list rows, exm_packed to)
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

const exm_strip_kernels EXM_FOR_ISA(exm_strips_, ISA) = {read_strip, scan_strip, pack};
