/* Labels a sample of the rows, takes each cluster's weighted mean over it, and searches all the
 * candidates for those. */
#include "optimize/graph/means.h"

#include "graph/centroids.h"
#include "optimize/graph/state.h"

static exemplar_status label_sample(exm_selection *selection, exm_level *level)
{
    const size_t count = selection->proposal.count;
    size_t *exemplars = exm_take(&level->arena, count, sizeof *exemplars);
    EXM_TRY(level->arena.status);
    level->graph.count = sort_distinct(
        memcpy(exemplars, selection->proposal.rows, count * sizeof *exemplars), count);
    level->graph.candidates = exemplars;
    EXM_TRY(exm_level_draw(level, selection, selection->solution.nearest.distances,
                           exm_least_sample(selection) / 8));
    return exm_graph_search(&level->graph, selection->problem, (exm_search){1, SIZE_MAX},
                            &selection->random, &level->arena);
}

static exemplar_status search_means(exm_selection *selection, exm_level *level, size_t *rows,
                                    size_t *count)
{
    const exm_ground *ground = &selection->problem->ground;
    const exm_pool *pool = &selection->pool;
    EXM_TRY(label_sample(selection, level));
    const size_t clusters = level->graph.count, columns = ground->columns;
    double *means = exm_take(&level->arena, clusters, columns * sizeof *means);
    exm_entry *found = exm_take(&level->arena, clusters, EXM_NEAR_EACH_MEAN * sizeof *found);
    EXM_TRY(level->arena.status);
    EXM_TRY(exm_find_centroids(ground, &level->graph, means));
    const exemplar_matrix view = {means, EXEMPLAR_FP64, clusters, columns, (ptrdiff_t)columns, 1};
    const exm_sets queries = {clusters, .members.count = clusters, .source = {view, 1}},
                   members = exm_sets_of_rows(ground, pool->rows, pool->count);
    exm_cells all;
    EXM_TRY(exm_cells_build(&all, selection->problem, &members, pool->count, &selection->random,
                            &level->arena));
    EXM_TRY(exm_cells_search(&all, &queries, SIZE_MAX, EXM_NEAR_EACH_MEAN, found, 0));
    for (size_t at = 0; at < clusters * EXM_NEAR_EACH_MEAN; at++)
        if (found[at] != EXM_NO_ENTRY)
            rows[(*count)++] = pool->rows[exm_entry_number(found[at])];
    return EXEMPLAR_OK;
}

exemplar_status exm_rows_near_means(exm_selection *selection, size_t *rows, size_t *count)
{
    exm_level level = {0};
    *count = 0;
    if (!exm_is_tiled(selection->problem->ground.metric.traits) || selection->proposal.count == 0)
        return EXEMPLAR_OK;
    const exemplar_status status = search_means(selection, &level, rows, count);
    exm_arena_free(&level.arena);
    return status;
}
