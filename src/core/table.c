/* The distances from all ground rows to a batch of members. */
#include "core/table.h"

#include "core/memory.h"
#include "core/request.h"
#include "core/sizes.h"

#include <stdlib.h>

#define TABLE_BYTES (32 * EXM_MIB)

exemplar_status exm_table_open(exm_table *table, exemplar_problem *problem, exm_form form,
                               size_t wanted)
{
    *table = (exm_table){problem, form, exm_rounding_for(problem, form, EXM_WORST_CASE),
                         .rows = problem->ground.rows};
    exm_backend *backend;
    EXM_TRY(exm_backend_for(problem, form, &backend));
    table->type = exm_sum_type(backend->frame->precision);
    table->factor = 1 / backend->frame->unit;
    const size_t limit = problem->setup.memory_limit;
    const size_t room = limit ? min_size(limit / 8, TABLE_BYTES) : TABLE_BYTES;
    const size_t bytes = exm_type_size(table->type);
    table->capacity = clamp_size(wanted, 1, room / bytes / problem->ground.most_rows);
    table->numbers = exm_allocate(table->capacity, table->rows * bytes);
    table->chosen = exm_allocate(table->capacity, sizeof(size_t));
    if (!table->numbers || !table->chosen)
        return EXEMPLAR_ERROR_MEMORY;
    for (size_t j = 0; j < table->capacity; j++)
        table->chosen[j] = j;
    return EXEMPLAR_OK;
}

void exm_table_close(exm_table *table)
{
    free(table->numbers);
    free(table->chosen);
    table->numbers = table->chosen = NULL;
}

exemplar_status exm_table_fill(exm_table *table, const exm_sets *sets, size_t first, size_t count)
{
    return exm_table_fill_from(table, sets, first, count, 0);
}

exemplar_status exm_table_fill_from(exm_table *table, const exm_sets *sets, size_t first,
                                    size_t count, size_t first_row)
{
    const exm_sets members = exm_sets_apart(sets, first, count);
    return exm_request(table->problem, &(exm_caps){0}, EXM_WORST_CASE,
                       (exm_job){table->form, .sets = &members, .chosen = table->chosen,
                                 .count = count, .distances = table->numbers,
                                 .first_row = first_row});
}
