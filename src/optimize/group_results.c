/* The exemplars come group by group, and each figure counts by its group's share of the weight. */
#include "optimize/group_results.h"

#include "objective/result.h"
#include "optimize/search/limit.h"

/* It comes before the rest of the group is joined. */
static void join_cover(const exm_group_results *work, size_t g, exemplar_result *all)
{
    const exm_partition *partition = work->partition;
    const exm_ground *ground = &work->partition->problem->ground;
    const exemplar_result *own = work->results[g];
    const exm_row_list rows = exm_rows_of_group(&partition->all, g),
                       held = exm_own_rows_of_group(partition, g);
    const double share = partition->weights[g] / ground->total_weight;
    for (size_t j = 0; j < own->count; j++)
        ((double *)all->coverage)[all->count + j] =
            fmin(all->covered + share * own->coverage[j], 1);
    for (size_t i = 0; i < held.count; i++) {
        ((double *)all->neighbour_distances)[held.rows[i] - ground->first_row] =
            own->neighbour_distances[i];
    }
    for (size_t j = 0; share > 0 && j < own->uncoverable_count; j++)
        ((size_t *)all->uncoverable)[all->uncoverable_count++] = rows.rows[own->uncoverable[j]];
    all->covered += share * own->covered;
    all->covered_bound += share * own->covered_bound;
    all->count_bound += own->count_bound;
    all->apart_exact = (g == 0 || all->apart_exact) && own->apart_exact;
}

/* The shares of the groups need not add up to exactly 1. */
static void finish_cover(const exm_group_results *work, exemplar_result *all)
{
    bool is_all = true, is_tight = true, is_short = false;
    for (size_t g = 0; g < work->partition->count; g++) {
        const exemplar_result *own = work->results[g];
        is_all = is_all && (own->covered == 1 || work->partition->weights[g] == 0);
        is_tight = is_tight && own->covered_bound == own->covered;
        is_short = is_short || own->gap == 1;
    }
    const double rounding = 1 + DBL_EPSILON * (double)work->partition->count;
    all->covered = is_all ? 1 : fmin(all->covered, 1 - DBL_EPSILON / 2);
    all->covered_bound = is_tight || is_all ? all->covered : fmin(all->covered_bound * rounding, 1);
    if (all->count > 0)
        ((double *)all->coverage)[all->count - 1] = all->covered;
    sort_distinct((size_t *)all->uncoverable, all->uncoverable_count);
    all->gap = is_short;
}

/* Until the last group has an exemplar, the loss is infinite. `count` is that of all groups. */
static void join(const exm_group_results *work, size_t g, size_t count, exemplar_result *all)
{
    const exm_partition *partition = work->partition;
    const exm_ground *ground = &work->partition->problem->ground;
    const exemplar_result *own = work->results[g];
    const exm_row_list rows = exm_rows_of_group(&partition->all, g),
                       held = exm_own_rows_of_group(partition, g);
    const size_t first = all->count;
    const double share = partition->weights[g] / ground->total_weight;
    for (size_t j = 0; j < own->count; j++, all->count++) {
        ((size_t *)all->rows)[first + j] =
            work->options->from ? own->rows[j] : rows.rows[own->rows[j]];
        ((size_t *)all->group_rows)[first + j] = *rows.rows;
        if (own->loads)
            ((double *)all->loads)[first + j] = own->loads[j];
        ((double *)all->gains)[first + j] = share > 0 ? share * own->gains[j] : 0;
        ((double *)all->sizes)[first + j] = share > 0 ? own->sizes[j] : 0;
        ((double *)all->losses)[first + j] =
            g + 1 < partition->count ? INFINITY
                                     : all->loss + (share > 0 ? share * own->losses[j] : 0);
    }
    for (size_t i = 0; i < held.count; i++)
        ((size_t *)all->labels)[held.rows[i] - ground->first_row] =
            own->labels[i] == EXEMPLAR_UNSERVED ? EXEMPLAR_UNSERVED
            : own->labels[i] < own->count       ? first + own->labels[i]
                                                : count + own->labels[i] - own->count;
    for (size_t i = 0; all->distances && i < held.count; i++)
        ((double *)all->distances)[held.rows[i] - ground->first_row] = own->distances[i];
    all->swaps += own->swaps;
    all->rounds = max_size(all->rounds, own->rounds);
    all->unserved += own->unserved;
    all->labels_exact = all->labels_exact && own->labels_exact;
    all->cost = fmin(all->cost + own->cost, work->options->budget);
    all->score += own->count > 0 ? own->score * (double)own->count / (double)count : 0;
    if (work->options->opening_costs) {
        /* The rows of a group without weight have counted alike, but add nothing. */
        const double costs =
            exm_sum_at(work->options->opening_costs, all->rows + first, own->count);
        all->total += share > 0 ? own->total : costs;
        all->total_bound +=
            share > 0 ? own->total_bound * (1 - DBL_EPSILON * (double)partition->count) : 0;
    }
    if (share == 0)
        return;
    if (work->options->score_weight)
        all->total_bound -= share * (own->total - own->total_bound);
    all->value += share * own->value;
    all->loss += share * own->loss;
    all->loss_bound += share * own->loss_bound * (1 - DBL_EPSILON * (double)partition->count);
    all->radius = fmax(all->radius, own->radius);
    all->radius_bound = fmax(all->radius_bound, own->radius_bound);
}

exemplar_status exm_join_groups(const exm_group_results *work, exemplar_result **result)
{
    const size_t groups = work->partition->count;
    const bool has_radius = work->options->radius != NULL;
    size_t count = 0, uncoverable = 0;
    for (size_t g = 0; g < groups; g++) {
        count += work->results[g]->count;
        uncoverable += work->results[g]->uncoverable_count;
    }
    EXM_TRY(exm_result_new(result, count, work->partition->problem->ground.rows));
    exemplar_result *all = *result;
    all->loads = work->results[0]->loads ? exm_allocate(count, sizeof(double)) : NULL;
    all->group_rows = exm_allocate(count, sizeof(size_t));
    all->distances = work->results[0]->distances
                         ? exm_allocate(work->partition->problem->ground.rows, sizeof(double))
                         : NULL;
    if (!all->group_rows || (work->results[0]->distances && !all->distances) ||
        (work->results[0]->loads && !all->loads) ||
        (has_radius && exm_result_add_cover(all, count, work->partition->problem->ground.rows,
                                            uncoverable) != EXEMPLAR_OK)) {
        exemplar_result_free(all);
        *result = NULL;
        return EXEMPLAR_ERROR_MEMORY;
    }
    all->labels_exact = true;
    all->gap = 1;
    for (size_t g = 0; g < groups; g++) {
        if (has_radius)
            join_cover(work, g, all);
        join(work, g, count, all);
    }
    if (work->options->score_weight) {
        all->score_weight = *work->options->score_weight;
        all->total = all->loss - all->score_weight * all->score;
        all->total_bound = fmin(all->total_bound + all->total, DBL_MAX);
    }
    if (has_radius)
        finish_cover(work, all);
    return EXEMPLAR_OK;
}
