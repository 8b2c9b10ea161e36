/* The ground rows, sorted into the groups that the caller has labelled them with. The groups are
 * numbered in the order of their first rows. Every rank knows the group of every row. */
#ifndef EXM_OBJECTIVE_PARTITION_H
#define EXM_OBJECTIVE_PARTITION_H

#include "objective/problem/problem.h"

/* Some rows, group by group. Those of group g run from starts[g] up to starts[g + 1]. */
typedef struct {
    size_t *starts, *rows;
} exm_grouped_rows;

typedef struct {
    exemplar_problem *problem;
    size_t count;
    uint32_t *groups;  /* for each row */
    size_t *positions; /* for each row, its place within its group */
    exm_grouped_rows all;
    double *weights; /* for each group */
} exm_partition;

/* Whether there are labels. A rank without rows need not give any. */
static inline bool exm_has_groups(const exemplar_problem *problem, const size_t *labels)
{
    return exm_ranks_any(problem->ground.ranks, labels);
}

/* Takes a label for each of this rank's rows. It lasts as long as the arena. */
exemplar_status exm_partition_init(exm_partition *partition, exemplar_problem *problem,
                                   const size_t *labels, exm_arena *arena);

/* Sorts some rows by their groups, and gives each as its place within its group. */
exemplar_status exm_partition_sort(const exm_partition *partition, exm_row_list rows,
                                   exm_grouped_rows *sorted, exm_arena *arena);

static inline exm_row_list exm_rows_of_group(const exm_grouped_rows *sorted, size_t group)
{
    return (exm_row_list){sorted->rows + sorted->starts[group], 0,
                          sorted->starts[group + 1] - sorted->starts[group]};
}

/* Those rows of a group that this rank holds. */
exm_row_list exm_own_rows_of_group(const exm_partition *partition, size_t group);

/* Makes a problem of a group's rows; see exm_problem_part(). If they have no weight, they all count
 * alike. */
exemplar_status exm_problem_of_group(exemplar_problem **part, const exm_partition *partition,
                                     size_t group, bool is_alone);

#endif
