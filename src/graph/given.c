/* Turns the caller's sparse rows into lists. Distances are scaled by a power of two, so
 * that single precision holds them. */
#include "graph/given.h"

#include "ground/precomputed.h"

static exemplar_status check_row(const exemplar_graph *given, size_t row, double least,
                                 bool *has_large_diagonal)
{
    double own = 0, others = 0;
    for (size_t at = given->offsets[row]; at < given->offsets[row + 1]; at++) {
        const double x = given->distances[at];
        if (given->neighbours[at] >= given->columns)
            return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                            "the graph's row %zu lists column %zu, but there are %zu", row,
                            given->neighbours[at], given->columns);
        if (!(x >= least && x < DBL_MAX / 2))
            return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                            "the graph, row %zu, column %zu: %g is negative or not finite", row,
                            given->neighbours[at], x);
        *(given->neighbours[at] == row ? &own : &others) += x;
    }
    const size_t length = given->offsets[row + 1] - given->offsets[row];
    *has_large_diagonal = length > 1 && own > 0 && own * (double)(length - 1) > others;
    return EXEMPLAR_OK;
}

exemplar_status exm_check_given(exemplar_graph *given, const exm_notes *notes, exm_arena *arena)
{
    for (size_t row = 0; row < given->rows; row++)
        if (given->offsets[row + 1] < given->offsets[row])
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the graph's offsets fall after row %zu", row);
    const size_t first = given->offsets[0], end = given->offsets[given->rows];
    double least = 0, largest = 0;
    size_t large_diagonals = 0;
    for (size_t at = first; at < end; at++) {
        least = fmin(least, given->distances[at]);
        largest = fmax(largest, given->distances[at]);
    }
    for (size_t row = 0; row < given->rows; row++) {
        bool is_large = false;
        EXM_TRY(check_row(given, row, -exm_rounding_allowance(largest), &is_large));
        large_diagonals += is_large;
    }
    if (given->rows == given->columns && 10 * large_diagonals >= 9 * given->rows)
        exm_note_similarity(notes, "the graph");
    if (least == 0)
        return EXEMPLAR_OK;
    double *mended = exm_take(arena, end, sizeof *mended);
    EXM_TRY(arena->status);
    for (size_t at = first; at < end; at++)
        mended[at] = fmax(given->distances[at], 0);
    given->distances = mended;
    return EXEMPLAR_OK;
}

static void find_radii(const exemplar_graph *given, double *radii, double *largest)
{
    *largest = 0;
    for (size_t i = 0; i < given->rows; i++) {
        radii[i] = 0;
        for (size_t at = given->offsets[i]; at < given->offsets[i + 1]; at++)
            radii[i] = fmax(radii[i], given->distances[at]);
        *largest = fmax(*largest, radii[i]);
    }
    *largest = *largest > 0 ? *largest : 1;
    for (size_t i = 0; i < given->rows; i++)
        radii[i] = EXM_BEYOND_THE_LIST * (radii[i] > 0 ? radii[i] : *largest);
}

/* `listed` has, for each column, the last row that listed it, counted from 1. */
static exemplar_status take_row(const exemplar_graph *given, size_t row, int exponent,
                                const bool *allowed, uint32_t *listed, exm_entry **end)
{
    exm_entry *list = *end;
    for (size_t at = given->offsets[row]; at < given->offsets[row + 1]; at++) {
        const size_t column = given->neighbours[at];
        if (listed[column] == row + 1)
            return EXM_FAIL(EXEMPLAR_ERROR_DATA, "the graph's row %zu lists column %zu twice", row,
                            column);
        listed[column] = (uint32_t)row + 1;
        if (allowed[column])
            *(*end)++ =
                exm_entry_of(exm_entry_float(ldexp(given->distances[at], exponent)), column);
    }
    if (given->rows == given->columns && listed[row] != row + 1 && allowed[row])
        *(*end)++ = exm_entry_of(0, row);
    qsort(list, (size_t)(*end - list), sizeof *list, exm_compare_entries);
    return EXEMPLAR_OK;
}

exemplar_status exm_graph_take(exm_graph *graph, const exemplar_graph *given,
                               const exm_ground *ground, const bool *allowed, double *radii,
                               double *unit, exm_arena *arena)
{
    double largest;
    find_radii(given, radii, &largest);
    const size_t rows = given->rows;
    const int exponent = 60 - ilogb(largest);
    *unit = ldexp(1, exponent);
    uint32_t *listed = exm_take_zeros(arena, given->columns, sizeof *listed);
    exm_entry *end = exm_take(arena, given->offsets[rows] + rows, sizeof *end);
    *graph = (exm_graph){rows, .weights = exm_take(arena, rows, sizeof(float)),
                         exm_take(arena, rows, sizeof(exm_list)), given->columns};
    EXM_TRY(arena->status);
    for (size_t i = 0; i < rows; i++) {
        exm_entry *entries = end;
        EXM_TRY(take_row(given, i, exponent, allowed, listed, &end));
        graph->lists[i] =
            (exm_list){entries, (uint32_t)(end - entries), (float)ldexp(radii[i], exponent)};
        graph->weights[i] = (float)exm_weight(ground, i);
    }
    return EXEMPLAR_OK;
}
