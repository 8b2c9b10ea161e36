/* Fills a table of distances with one request to a back end. Its size is limited, so it holds only
 * a batch of members. */
#include "objective/distances/distance_table.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "objective/problem/request.h"

exemplar_status exm_distance_table_open(exm_distance_table *table, exemplar_problem *problem,
                                        exm_form form, size_t wanted, exm_arena *arena)
{
    *table = (exm_distance_table){problem, form, exm_error_bound_for(problem, form, EXM_WORST_CASE),
                                  .rows = problem->ground.rows};
    exm_backend *backend;
    EXM_TRY(exm_backend_for(problem, form, &backend));
    table->type = exm_sum_type(backend->setup->scaling.precision);
    table->factor = 1 / backend->setup->scaling.unit;
    table->capacity = exm_table_members(backend->setup, wanted, exm_problem_room(problem));
    table->numbers = exm_take(arena, table->capacity, table->rows * exm_type_size(table->type));
    return arena->status;
}

exemplar_status exm_distance_table_fill(exm_distance_table *table, const exm_sets *sets,
                                        size_t first, size_t count)
{
    const exm_sets members = exm_sets_apart(sets, first, count);
    return exm_request(table->problem, &(exm_caps){0}, EXM_WORST_CASE,
                       (exm_job){table->form, .sets = &members, .count = count,
                                 .distances = table->numbers, .first_row = table->first_row});
}
