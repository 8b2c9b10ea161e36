/* Sorts the ground rows into groups, and makes a problem of each. After the sort, nothing takes
 * longer for a group than its own rows need. */
#include "objective/partition.h"

#include "base/buckets.h"
#include "objective/problem/new_problem.h"

#include <string.h>

static exemplar_status number_groups(exm_partition *partition, const size_t *own_labels)
{
    const exm_ground *ground = &partition->problem->ground;
    const size_t rows = ground->all_rows;
    EXM_SCRATCH(scratch);
    size_t *labels = exm_take(&scratch, rows, sizeof *labels),
           *distinct = exm_take(&scratch, rows, sizeof *distinct);
    uint32_t *numbers = exm_take(&scratch, rows, sizeof *numbers);
    EXM_TRY(scratch.status);
    if (!own_labels && ground->rows > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the groups are NULL, but other ranks have some");
    for (size_t i = 0; i < ground->rows; i++)
        labels[ground->first_row + i] = own_labels[i];
    EXM_TRY(exm_ranks_gather(ground->ranks, labels, sizeof *labels, ground->rows));
    const size_t count = sort_distinct(memcpy(distinct, labels, rows * sizeof *distinct), rows);
    memset(numbers, 0xff, count * sizeof *numbers);
    for (size_t i = 0; i < rows; i++) {
        const size_t *found = bsearch(&labels[i], distinct, count, sizeof *distinct, compare_sizes);
        uint32_t *number = &numbers[found - distinct];
        partition->groups[i] = *number =
            *number == UINT32_MAX ? (uint32_t)partition->count++ : *number;
    }
    return EXEMPLAR_OK;
}

static exemplar_status sort_rows(const exm_partition *partition, exm_row_list rows,
                                 exm_grouped_rows *sorted, exm_arena *arena)
{
    *sorted = (exm_grouped_rows){exm_buckets_new(partition->count, arena),
                                 exm_take(arena, rows.count, sizeof(size_t))};
    EXM_TRY(arena->status);
    for (size_t j = 0; j < rows.count; j++)
        exm_buckets_count(sorted->starts, partition->groups[exm_listed_row(&rows, j)]);
    exm_buckets_close(sorted->starts, partition->count);
    for (size_t j = 0; j < rows.count; j++)
        sorted
            ->rows[exm_buckets_place(sorted->starts, partition->groups[exm_listed_row(&rows, j)])] =
            exm_listed_row(&rows, j);
    return EXEMPLAR_OK;
}

exemplar_status exm_partition_sort(const exm_partition *partition, exm_row_list rows,
                                   exm_grouped_rows *sorted, exm_arena *arena)
{
    EXM_TRY(sort_rows(partition, rows, sorted, arena));
    for (size_t j = 0; j < rows.count; j++)
        sorted->rows[j] = partition->positions[sorted->rows[j]];
    return EXEMPLAR_OK;
}

exemplar_status exm_partition_init(exm_partition *partition, exemplar_problem *problem,
                                   const size_t *labels, exm_arena *arena)
{
    const exm_ground *ground = &problem->ground;
    if (exm_choices(ground) != ground->all_rows)
        return EXM_FAIL(
            EXEMPLAR_ERROR_ARGUMENT,
            "with groups, a precomputed matrix must be square, so that each candidate has a group");
    *partition = (exm_partition){problem, 0, exm_take(arena, ground->all_rows, sizeof(uint32_t)),
                                 exm_take(arena, ground->all_rows, sizeof(size_t))};
    EXM_TRY(arena->status);
    EXM_TRY(number_groups(partition, labels));
    EXM_SCRATCH(scratch);
    exm_total *totals = exm_take_zeros(&scratch, partition->count, sizeof *totals);
    partition->weights = exm_take(arena, partition->count, sizeof(double));
    EXM_TRY(scratch.status);
    EXM_TRY(
        sort_rows(partition, (exm_row_list){.count = ground->all_rows}, &partition->all, arena));
    for (size_t j = 0; j < ground->all_rows; j++) {
        const size_t row = partition->all.rows[j];
        partition->positions[row] = j - partition->all.starts[partition->groups[row]];
    }
    for (size_t i = 0; i < ground->rows; i++)
        total_add(&totals[partition->groups[ground->first_row + i]], exm_weight(ground, i));
    EXM_TRY(exm_ranks_add_totals(ground->ranks, totals, partition->count));
    for (size_t g = 0; g < partition->count; g++)
        partition->weights[g] = total_value(totals[g]);
    return EXEMPLAR_OK;
}

exm_row_list exm_own_rows_of_group(const exm_partition *partition, size_t group)
{
    const exm_ground *ground = &partition->problem->ground;
    exm_row_list own = exm_rows_of_group(&partition->all, group);
    for (; own.count > 0 && *own.rows < ground->first_row; own.count--)
        own.rows++;
    while (own.count > 0 && own.rows[own.count - 1] >= ground->first_row + ground->rows)
        own.count--;
    return own;
}

exemplar_status exm_problem_of_group(exemplar_problem **part, const exm_partition *partition,
                                     size_t group, bool is_alone)
{
    const exm_ground *ground = &partition->problem->ground;
    const exm_row_list own = exm_own_rows_of_group(partition, group);
    const bool is_weighted = ground->weights && partition->weights[group] > 0;
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, own.count, sizeof *rows);
    double *weights = exm_take(&scratch, own.count, sizeof *weights);
    *part = NULL;
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < own.count; i++) {
        rows[i] = own.rows[i] - ground->first_row;
        weights[i] = ldexp(exm_weight(ground, rows[i]), -ground->weight_exponent);
    }
    EXM_TRY(exm_problem_part(part, partition->problem, rows, is_weighted ? weights : NULL,
                             own.count, is_alone));
    /* Messages name a row by its number among all. */
    (*part)->ground.origins = own.rows;
    return EXEMPLAR_OK;
}
