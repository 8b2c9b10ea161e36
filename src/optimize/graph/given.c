/* The public entry to selection on a graph that the caller has built. The picks come from its
 * lists, and the figures of the result from the caller's own distances, in double precision. */
#include "base/abi.h"
#include "base/parallel.h"
#include "graph/given_graph.h"
#include "objective/pool.h"
#include "optimize/graph/picks.h"

static exemplar_status check_request(const exemplar_graph *graph, const exemplar_options *options,
                                     const exemplar_select_options *asked)
{
    if (!graph || !graph->offsets || !graph->neighbours || !graph->distances)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the graph, or an array, is NULL");
    if (graph->rows - 1 >= INT32_MAX || graph->columns - 1 >= INT32_MAX)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the graph must have from 1 to %d rows and columns", INT32_MAX);
    if (asked->certify || asked->gap != 0 || asked->sample || asked->neighbours || asked->groups ||
        asked->costs || asked->budget != 0 || asked->objective || asked->quota || asked->last_k ||
        asked->start_count || asked->optimizer == EXEMPLAR_OPTIMIZER_STOCHASTIC ||
        (options->e0 && options->e0 != EXEMPLAR_E0_NONE) || !(asked->time_limit >= 0))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a neighbour graph takes only k, weights, refine, rounds, a time limit "
                        "above 0, initial rows and candidates");
    return EXEMPLAR_OK;
}

/* Picks the initial rows, and marks the columns that may be exemplars. */
static exemplar_status allow(const exemplar_select_options *asked, size_t columns, bool *allowed,
                             exm_picks *picks)
{
    EXM_SCRATCH(scratch);
    unsigned char *roles = exm_take(&scratch, columns, 1);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_assign_roles(columns, true, asked, roles));
    for (size_t c = 0; c < columns; c++) {
        allowed[c] = roles[c] != EXM_BARRED;
        picks->places[c] = EXM_NOBODY;
    }
    for (size_t j = 0; j < asked->initial_count; j++)
        exm_pick(picks, (uint32_t)asked->initial[j]);
    picks->fixed = picks->count;
    return EXEMPLAR_OK;
}

typedef struct {
    size_t place;
    double distance;
} listed_pick;

static int compare_places(const void *left, const void *right)
{
    return compare_sizes(&((const listed_pick *)left)->place, &((const listed_pick *)right)->place);
}

/* Writes the picks that a row lists, in their order, and returns how many. */
static size_t picks_of(const exemplar_graph *graph, const exm_picks *picks, size_t row,
                       listed_pick *own)
{
    size_t count = 0;
    bool adds_itself = graph->rows == graph->columns && picks->places[row] != EXM_NOBODY;
    for (size_t at = graph->offsets[row]; at < graph->offsets[row + 1]; at++) {
        adds_itself = adds_itself && graph->neighbours[at] != row;
        if (picks->places[graph->neighbours[at]] != EXM_NOBODY)
            own[count++] =
                (listed_pick){picks->places[graph->neighbours[at]], graph->distances[at]};
    }
    if (adds_itself)
        own[count++] = (listed_pick){picks->places[row], 0};
    qsort(own, count, sizeof *own, compare_places);
    return count;
}

/* Takes each row's cap in `nearest`. The result is whole enough to be freed, even on failure. */
static exemplar_status describe(const exemplar_graph *graph, const exm_picks *picks,
                                const double *weights, double *nearest, exemplar_result *made)
{
    EXM_SCRATCH(scratch);
    const size_t k = picks->count;
    listed_pick *own = exm_take(&scratch, k, sizeof *own);
    size_t *rows = exm_allocate(k, sizeof *rows),
           *labels = exm_allocate(graph->rows, sizeof *labels);
    double *gains = exm_allocate_zeros(k, sizeof *gains),
           *sizes = exm_allocate_zeros(k, sizeof *sizes), *losses = exm_allocate(k, sizeof *losses);
    *made = (exemplar_result){k,
                              rows,
                              .gains = gains,
                              .sizes = sizes,
                              .labels = labels,
                              .losses = losses,
                              .swaps = picks->swaps,
                              .rounds = picks->rounds};
    EXM_TRY(rows && labels && gains && sizes && losses ? scratch.status : EXEMPLAR_ERROR_MEMORY);
    exm_total all = {0}, loss = {0};
    for (size_t i = 0; i < graph->rows; i++)
        total_add(&all, weights ? weights[i] : 1);
    for (size_t i = 0; i < graph->rows; i++) {
        const double weight = weights ? weights[i] : 1, share = weight / total_value(all);
        labels[i] = EXEMPLAR_UNSERVED;
        for (size_t j = 0, count = picks_of(graph, picks, i, own); j < count; j++)
            if (own[j].distance < nearest[i]) {
                gains[own[j].place] += share * (nearest[i] - own[j].distance);
                nearest[i] = own[j].distance;
                labels[i] = own[j].place;
            }
        total_add(&loss, share * nearest[i]);
        if (labels[i] == EXEMPLAR_UNSERVED)
            made->unserved++;
        else
            sizes[labels[i]] += weight;
    }
    made->loss = total_value(loss);
    made->gap = made->loss > 0;
    made->labels_exact = true;
    for (size_t j = k; j-- > 0;) {
        rows[j] = picks->candidates[j];
        losses[j] = j + 1 < k ? losses[j + 1] + gains[j + 1] : made->loss;
    }
    /* There is no e0, so a value is minus the loss, and the empty set's is 0. */
    made->value = -made->loss;
    gains[0] = -losses[0];
    return EXEMPLAR_OK;
}

static exemplar_status select_on(const exemplar_graph *given, const exemplar_options *options,
                                 const exemplar_select_options *asked, exemplar_result *made)
{
    exm_progress progress;
    EXM_TRY(exm_progress_init(&progress, options));
    exm_progress_restart(&progress);
    progress.deadline = asked->time_limit > 0 ? progress.started + asked->time_limit : 0;
    exemplar_problem problem = {.setup.threads = exm_threads(options->threads),
                                .progress = &progress};
    exm_graph graph = {&problem};
    EXM_SCRATCH(scratch);
    exm_picks picks = {exm_take(&scratch, given->columns, sizeof(uint32_t)),
                       exm_take(&scratch, given->columns, sizeof(uint32_t)),
                       .most_rounds = asked->rounds};
    bool *allowed = exm_take(&scratch, given->columns, sizeof *allowed);
    double *caps = exm_take(&scratch, given->rows, sizeof *caps);
    EXM_TRY(scratch.status);
    EXM_TRY(allow(asked, given->columns, allowed, &picks));
    EXM_TRY(exm_graph_take(&graph, given, options->weights, allowed, caps, &scratch));
    EXM_TRY(exm_graph_greedy(&graph, &picks, asked->k, 0, asked->refine ? 0.5 : 1));
    if (picks.count == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "no row with a weight lists a candidate");
    EXM_TRY(asked->refine ? exm_graph_swaps(&graph, &picks, 0) : EXEMPLAR_OK);
    EXM_TRY(describe(given, &picks, options->weights, caps, made));
    made->stopped = progress.is_late ? EXEMPLAR_STOPPED_TIME
                    : made->loss > 0 ? EXEMPLAR_STOPPED_STALLED
                                     : EXEMPLAR_STOPPED_GAP;
    if (made->unserved > 0)
        exm_note(&progress.notes,
                 "%zu of %zu rows list no exemplar, and count as just beyond their farthest "
                 "neighbour (a graph with more neighbours serves more)",
                 made->unserved, given->rows);
    exm_progress_finish(&progress);
    return EXEMPLAR_OK;
}

exemplar_status exemplar_select_on_graph(const exemplar_graph *graph,
                                         const exemplar_options *options,
                                         const exemplar_select_options *select_options,
                                         exemplar_result **result)
{
    if (!result)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the result is NULL");
    *result = NULL;
    exemplar_options common;
    exemplar_select_options asked;
    EXM_TRY(exm_read_options(&common, sizeof common, options, "exemplar_options"));
    EXM_TRY(exm_read_options(&asked, sizeof asked, select_options, "exemplar_select_options"));
    EXM_TRY(check_request(graph, &common, &asked));
    exemplar_result *made = exm_allocate_zeros(1, sizeof *made);
    const exemplar_status status =
        made ? select_on(graph, &common, &asked, made) : EXEMPLAR_ERROR_MEMORY;
    if (status == EXEMPLAR_OK)
        *result = made;
    else
        exemplar_result_free(made);
    return status;
}
