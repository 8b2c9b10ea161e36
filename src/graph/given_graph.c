/* Turns the caller's sparse rows into lists. Distances and weights are scaled by powers of two, so
 * that single precision holds them. */
#include "graph/given_graph.h"

#include "ground/weights.h"

static exemplar_status check_row(const exemplar_graph *given, size_t row, double *largest)
{
    if (given->offsets[row + 1] < given->offsets[row])
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the graph's offsets fall after row %zu", row);
    *largest = 0;
    for (size_t at = given->offsets[row]; at < given->offsets[row + 1]; at++) {
        const double x = given->distances[at];
        if (given->neighbours[at] >= given->columns)
            return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                            "the graph's row %zu lists column %zu, but there are %zu", row,
                            given->neighbours[at], given->columns);
        if (!(x >= 0 && x < DBL_MAX / 2))
            return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                            "the graph, row %zu, column %zu: %g is negative or not finite", row,
                            given->neighbours[at], x);
        *largest = fmax(*largest, x);
    }
    return EXEMPLAR_OK;
}

static exemplar_status find_caps(const exemplar_graph *given, double *caps, double *largest)
{
    *largest = 0;
    for (size_t i = 0; i < given->rows; i++) {
        EXM_TRY(check_row(given, i, &caps[i]));
        *largest = fmax(*largest, caps[i]);
    }
    *largest = *largest > 0 ? *largest : 1;
    for (size_t i = 0; i < given->rows; i++)
        caps[i] = EXM_BEYOND_THE_LIST * (caps[i] > 0 ? caps[i] : *largest);
    return EXEMPLAR_OK;
}

static exemplar_status take_weights(exm_graph_rows *rows, const double *weights)
{
    EXM_TRY(exm_check_weights(weights, rows->count, 0));
    double heaviest = weights ? 0 : 1;
    for (size_t i = 0; weights && i < rows->count; i++)
        heaviest = fmax(heaviest, weights[i]);
    if (heaviest == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "every weight is 0, but some row must count");
    for (size_t i = 0; i < rows->count; i++)
        rows->weights[i] = weights ? (float)ldexp(weights[i], -ilogb(heaviest)) : 1;
    return EXEMPLAR_OK;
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

exemplar_status exm_graph_take(exm_graph *graph, const exemplar_graph *given, const double *weights,
                               const bool *allowed, double *caps, exm_arena *arena)
{
    double largest;
    EXM_TRY(find_caps(given, caps, &largest));
    const size_t rows = given->rows;
    const int exponent = 60 - ilogb(largest);
    size_t *offsets = exm_take_zeros(arena, rows + 1, sizeof *offsets);
    uint32_t *listed = exm_take_zeros(arena, given->columns, sizeof *listed);
    graph->rows = (exm_graph_rows){rows, .weights = exm_take(arena, rows, sizeof(float)),
                                   .caps = exm_take(arena, rows, sizeof(float))};
    graph->lists = exm_take(arena, given->offsets[rows] + rows, sizeof(exm_entry));
    graph->offsets = offsets;
    graph->count = given->columns;
    EXM_TRY(arena->status);
    EXM_TRY(take_weights(&graph->rows, weights));
    exm_entry *end = graph->lists;
    for (size_t i = 0; i < rows; i++) {
        EXM_TRY(take_row(given, i, exponent, allowed, listed, &end));
        offsets[i + 1] = (size_t)(end - graph->lists);
        graph->rows.caps[i] = (float)ldexp(caps[i], exponent);
    }
    return exm_graph_turn_round(graph, arena);
}
