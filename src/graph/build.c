/* Gives a graph its rows, and joins the searches that make a graph around some exemplars. */
#include "graph/build.h"

/* How many exemplars a row lists in a graph around them. */
enum { EXEMPLARS_LISTED = 4 };

exemplar_status exm_graph_take_rows(exm_graph *graph, const exm_ground *ground,
                                    const exm_draw *draw, exm_arena *arena)
{
    const size_t before = exm_ranks_before(ground->ranks, draw->count, &graph->row_count);
    size_t *rows = exm_take(arena, graph->row_count, sizeof *rows);
    graph->rows = rows;
    graph->weights = exm_take(arena, graph->row_count, sizeof(float));
    EXM_TRY(arena->status);
    for (size_t i = 0; i < draw->count; i++) {
        rows[before + i] = ground->first_row + draw->rows[i];
        graph->weights[before + i] = (float)fmin(fmax(draw->weights[i], FLT_MIN), FLT_MAX);
    }
    EXM_TRY(exm_ranks_gather(ground->ranks, rows, sizeof *rows, draw->count));
    return exm_ranks_gather(ground->ranks, graph->weights, sizeof(float), draw->count);
}

/* Writes the candidates of two graphs in one rising order, and where each of either has gone. */
static void join_candidates(const exm_graph parts[2], size_t *joint, uint32_t *const positions[2])
{
    for (size_t at = 0, next[2] = {0}; at < parts[0].count + parts[1].count; at++) {
        const bool part = next[0] == parts[0].count ||
                          (next[1] < parts[1].count &&
                           parts[1].candidates[next[1]] < parts[0].candidates[next[0]]);
        joint[at] = parts[part].candidates[next[part]];
        positions[part][next[part]++] = (uint32_t)at;
    }
}

static uint32_t join_lists(const exm_graph parts[2], uint32_t *const positions[2], size_t row,
                           exm_entry *joint)
{
    const exm_list lists[] = {parts[0].lists[row],
                              parts[1].count > 0 ? parts[1].lists[row] : (exm_list){0}};
    for (uint32_t at = 0, next[2] = {0}; at < lists[0].length + lists[1].length; at++) {
        const bool part =
            next[0] == lists[0].length ||
            (next[1] < lists[1].length && lists[1].entries[next[1]] < lists[0].entries[next[0]]);
        const exm_entry entry = lists[part].entries[next[part]++];
        joint[at] =
            exm_entry_of(exm_entry_distance(entry), positions[part][exm_entry_number(entry)]);
    }
    return lists[0].length + lists[1].length;
}

exemplar_status exm_graph_search_around(exm_graph *graph, exemplar_problem *problem,
                                        exm_row_list exemplars, exm_row_list others,
                                        exm_search search, double penalty, exm_random *random,
                                        exm_arena *arena)
{
    EXM_SCRATCH(scratch);
    exm_graph parts[] = {{graph->row_count, graph->rows, .count = exemplars.count, exemplars.rows},
                         {graph->row_count, graph->rows, .count = others.count, others.rows}};
    EXM_TRY(exm_graph_search(&parts[0], problem,
                             (exm_search){EXEMPLARS_LISTED, search.probes, search.until / 2},
                             random, &scratch));
    if (others.count > 0)
        EXM_TRY(exm_graph_search(&parts[1], problem, search, random, &scratch));
    const size_t room = EXEMPLARS_LISTED + min_size(search.length, others.count);
    uint32_t *const positions[] = {exm_take(&scratch, exemplars.count, sizeof(uint32_t)),
                                   exm_take(&scratch, others.count, sizeof(uint32_t))};
    graph->count = exemplars.count + others.count;
    size_t *candidates = exm_take(arena, graph->count, sizeof *candidates);
    exm_entry *entries = exm_take(arena, graph->row_count, room * sizeof *entries);
    graph->candidates = candidates;
    graph->lists = exm_take(arena, graph->row_count, sizeof(exm_list));
    EXM_TRY(scratch.status ? scratch.status : arena->status);
    join_candidates(parts, candidates, positions);
    for (size_t i = 0; i < graph->row_count; i++, entries += room) {
        const uint32_t length = join_lists(parts, positions, i, entries);
        const double last = length > 0 ? exm_entry_distance(entries[length - 1]) : 0;
        graph->lists[i] =
            (exm_list){entries, length, exm_entry_float(last + penalty / graph->weights[i])};
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_graph_meet_e0(exm_graph *graph, const exemplar_problem *problem)
{
    const exm_ground *ground = &problem->ground;
    if (!problem->e0_caps.values)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    float *caps = exm_take(&scratch, ground->all_rows, sizeof *caps);
    EXM_TRY(scratch.status);
    const double unit = exm_entry_unit(ground);
    for (size_t row = 0; row < ground->rows; row++)
        caps[ground->first_row + row] = exm_entry_float(problem->e0_caps.values[row] * unit);
    EXM_TRY(exm_ranks_gather(ground->ranks, caps, sizeof *caps, ground->rows));
    for (size_t i = 0; i < graph->row_count; i++)
        graph->lists[i].radius = fminf(graph->lists[i].radius, caps[graph->rows[i]]);
    return EXEMPLAR_OK;
}
