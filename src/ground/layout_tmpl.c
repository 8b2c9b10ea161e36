/* Packs rows for the kernels. It scales a band of rows one strip of columns at a time, and
 * transposes that in the cache. */
#define REAL_BITS 32
#include "base/simd.h"
#include "base/sizes.h"
#include "ground/layout.h"

/* So many rows are transposed at once, which fills a cache line of floats. */
enum { BAND = 16 };

/* The coordinates of a band, in the sum type. */
typedef union {
    double doubles[BAND][EXM_STRIP];
    float floats[BAND][EXM_STRIP];
} band_strips;

/* Centres, scales and rounds a strip of one row, and returns its share of the row's norm. */
static double scale_strip(const exm_scaling *scaling, size_t first, size_t width, double *strip,
                          float *floats)
{
    static const double origin[EXM_STRIP];
    const double *centre = scaling->centre ? scaling->centre + first : origin,
                 scale = scaling->scale;
    double norm = 0;
    if (scaling->precision == EXEMPLAR_FP64) {
#pragma omp simd reduction(+ : norm)
        for (size_t c = 0; c < width; c++) {
            strip[c] = (strip[c] - centre[c]) * scale;
            norm += strip[c] * strip[c];
        }
    } else if (scaling->precision == EXEMPLAR_FP32) {
#pragma omp simd reduction(+ : norm)
        for (size_t c = 0; c < width; c++) {
            strip[c] = floats[c] = (float)((strip[c] - centre[c]) * scale);
            norm += strip[c] * strip[c];
        }
    } else {
#pragma omp simd reduction(+ : norm)
        for (size_t c = 0; c < width; c++) {
            strip[c] = floats[c] =
                half_to_float(half_from_float((float)((strip[c] - centre[c]) * scale)));
            norm += strip[c] * strip[c];
        }
    }
    if (scaling->traits->formula.term == EXM_MAGNITUDES) {
        norm = 0;
#pragma omp simd reduction(+ : norm)
        for (size_t c = 0; c < width; c++)
            norm += strip[c];
    }
    return norm;
}

static void transpose(const band_strips *tile, size_t height, size_t first, size_t width,
                      exm_packed to)
{
    const size_t fours = to.type == EXEMPLAR_FP32 && height % 4 == 0 ? round_down(width, 4) : 0;
    for (size_t c = 0; c < fours; c += 4)
        for (size_t i = 0; i < height; i += 4)
            transpose_four(&tile->floats[i][c], EXM_STRIP,
                           (float *)to.coordinates + (first + c) * to.stride + i, to.stride);
    for (size_t c = fours; c < width; c++) {
        const size_t at = (first + c) * to.stride;
        if (to.type == EXEMPLAR_FP64) {
            for (size_t i = 0; i < height; i++)
                ((double *)to.coordinates)[at + i] = tile->doubles[i][c];
        } else if (to.type == EXEMPLAR_FP32) {
            for (size_t i = 0; i < height; i++)
                ((float *)to.coordinates)[at + i] = tile->floats[i][c];
        } else {
#pragma omp simd
            for (size_t i = 0; i < height; i++)
                ((uint16_t *)to.coordinates)[at + i] = half_from_float(tile->floats[i][c]);
        }
    }
}

/* Rows that are picked from all over memory are asked for a band ahead. */
static void prefetch_strip(const exemplar_matrix *view, size_t row, size_t first, size_t size)
{
    const char *start = (const char *)view->data + (ptrdiff_t)(row * size) * view->row_stride;
    for (size_t at = first * size; at < min_size(first + EXM_STRIP, view->columns) * size; at += 64)
        __builtin_prefetch(start + at);
}

/* A word keeps its bits in the place of a float, and its value in a double. Its norm counts them.
 */
static void pack_words(const exm_matrix *source, exm_row_list rows, exm_packed to)
{
    const size_t columns = source->view.columns;
    double strip[EXM_STRIP];
    for (size_t i = 0; i < rows.count; i++) {
        int bits = 0;
        for (size_t c = 0; c < columns; c++) {
            if (c % EXM_STRIP == 0)
                exm_matrix_read(source, exm_listed_row(&rows, i), c,
                                min_size(EXM_STRIP, columns - c), strip);
            const uint32_t word = (uint32_t)strip[c % EXM_STRIP];
            bits += __builtin_popcount(word);
            if (to.type == EXEMPLAR_FP64)
                ((double *)to.coordinates)[c * to.stride + i] = word;
            else
                ((uint32_t *)to.coordinates)[c * to.stride + i] = word;
        }
        exm_store_real(to.norms, to.type, i, bits);
    }
}

void EXM_FOR_ISA(exm_packer)(const exm_scaling *scaling, const exm_matrix *source,
                             exm_row_list rows, exm_packed to)
{
    const size_t columns = exm_matrix_columns(source);
    const size_t size = exm_type_size(source->view.type);
    const size_t scattered = rows.rows && source->view.column_stride == 1 ? rows.count : 0;
    band_strips tile;
    if (scaling->traits->formula.term == EXM_BITS) {
        pack_words(source, rows, to);
        return;
    }
    for (size_t top = 0; top < rows.count; top += BAND) {
        const size_t height = min_size(BAND, rows.count - top);
        const exm_packed band = exm_packed_skip(to, top);
        double norms[BAND] = {0};
        for (size_t first = 0; first < columns; first += EXM_STRIP) {
            const size_t width = min_size(EXM_STRIP, columns - first);
            for (size_t i = 0; i < height; i++) {
                double own[EXM_STRIP];
                double *strip = to.type == EXEMPLAR_FP64 ? tile.doubles[i] : own;
                if (top + BAND + i < scattered)
                    prefetch_strip(&source->view, exm_listed_row(&rows, top + BAND + i), first,
                                   size);
                exm_matrix_read(source, exm_listed_row(&rows, top + i), first, width, strip);
                norms[i] += scale_strip(scaling, first, width, strip, tile.floats[i]);
            }
            transpose(&tile, height, first, width, band);
        }
        for (size_t i = 0; i < height; i++)
            exm_store_real(band.norms, exm_sum_type(to.type), i, norms[i]);
    }
}
