/* Finds the rows that are near some members. It asks for a scan where the device has them, and else
 * compares a table of distances with the caps. */
#include "objective/distances/near_rows.h"

#include "objective/problem/request.h"

exemplar_status exm_near_open(exm_near_finder *finder, exemplar_problem *problem, exm_form form,
                              size_t wanted, exm_arena *arena)
{
    const size_t rows = problem->ground.rows;
    *finder = (exm_near_finder){
        problem, form, exm_table_members(&problem->setup, wanted, exm_problem_room(problem))};
    finder->rows = exm_take(arena, rows, sizeof(size_t));
    if (exm_scans(problem, form)) {
        finder->bits = exm_take(arena, finder->capacity, exm_bit_words(rows) * sizeof(uint32_t));
        return arena->status;
    }
    finder->limits = exm_take(arena, rows, sizeof(double));
    EXM_TRY(exm_distance_table_open(&finder->table, problem, form, wanted, arena));
    finder->capacity = finder->table.capacity;
    return EXEMPLAR_OK;
}

exemplar_status exm_near_find(exm_near_finder *finder, const exm_caps *caps,
                              const exm_sets *members)
{
    const exm_ground *ground = &finder->problem->ground;
    if (finder->bits)
        return exm_request_scan(
            finder->problem, caps,
            (exm_scan){EXM_SCAN_NEAR, finder->form, .members = members, .bits = finder->bits});
    for (size_t i = 0; i < ground->rows; i++)
        finder->limits[i] = exm_distance_table_limit(&finder->table, i, caps->values[i]);
    return exm_distance_table_fill(&finder->table, members, 0, members->count);
}

size_t exm_rows_of_bits(const uint32_t *bits, size_t rows, size_t *found)
{
    size_t count = 0;
    for (size_t word = 0; word < exm_bit_words(rows); word++)
        for (uint32_t left = bits[word]; left; left &= left - 1)
            found[count++] = 32 * word + (size_t)__builtin_ctz(left);
    return count;
}

/* A number that is no distance counts as near, so that the exact pass refuses it. */
size_t exm_rows_within(const exm_distance_table *table, size_t member, const double *limits,
                       size_t *found)
{
    size_t count = 0;
    for (size_t row = 0, rows = table->rows; row < rows; row++) {
        const double number = exm_load_real(table->numbers, table->type, member * rows + row);
        found[count] = row;
        count += !(number >= limits[row]) | (number == INFINITY);
    }
    return count;
}

exm_row_list exm_near_rows_of(const exm_near_finder *finder, size_t member)
{
    const size_t rows = finder->problem->ground.rows;
    return (exm_row_list){
        finder->rows, 0,
        finder->bits
            ? exm_rows_of_bits(finder->bits + member * exm_bit_words(rows), rows, finder->rows)
            : exm_rows_within(&finder->table, member, finder->limits, finder->rows)};
}
