/* The public entries to selection: on a problem, and on a graph that the caller has built. Both
 * check the options, run the pipeline with the host's threads at hand, and explain its result. */
#include "base/abi.h"
#include "base/parallel.h"
#include "base/spill.h"
#include "graph/given.h"
#include "ground/weights.h"
#include "objective/complete_rows.h"
#include "objective/partition.h"
#include "objective/pool.h"
#include "objective/problem/paging.h"
#include "optimize/groups.h"
#include "optimize/joined.h"
#include "optimize/notes.h"
#include "optimize/pipeline.h"
#include "optimize/rules.h"
#include "optimize/search/bonuses.h"

typedef struct {
    exemplar_problem *problem;
    const exemplar_graph *graph;
    exemplar_select_options options;
    double score_weight;
    exemplar_result **result;
    exemplar_status status;
} call;

static exemplar_status run_selection(call *own)
{
    exemplar_problem *problem = own->problem;
    exemplar_select_options *options = &own->options;
    if (options->scores && !options->score_weight && !options->radius) {
        EXM_TRY(exm_find_score_weight(problem, options, &own->score_weight));
        options->score_weight = &own->score_weight;
    }
    return own->graph ? exm_run_pipeline(problem, own->graph, options, own->result)
           : exm_has_groups(problem, options->groups)
               ? exm_select_by_groups(problem, options, own->result)
               : exm_select_joined(problem, options, own->result);
}

static void run_call(void *context)
{
    call *own = context;
    own->status = run_selection(own);
}

static exemplar_status run_past_memory(call *own)
{
    exemplar_problem *problem = own->problem;
    const char *path = own->options.work;
    exm_work_folder folder = {0};
    const exemplar_matrix *from = own->options.from, *given = own->options.given;
    exemplar_status status = exm_spill_graphs(problem, path, own->options.neighbours,
                                              plus(from ? from->rows : 0, given ? given->rows : 0));
    if (status == EXEMPLAR_OK)
        status = exm_open_work(problem, path, &folder);
    if (status == EXEMPLAR_OK) {
        exm_in_team(problem->setup.threads, run_call, own);
        status = own->status;
    }
    if (*own->result)
        (*own->result)->reused = folder.is_reused;
    exm_progress_name(problem->progress, NULL);
    problem->work = (exm_work){0};
    exm_work_close(&folder);
    exm_spill_end(problem->setup.ledger);
    return status;
}

static exemplar_status select_rows(exemplar_problem *problem, const exemplar_graph *graph,
                                   const exemplar_select_options *asked, exemplar_result **result)
{
    if (!result)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the result is NULL");
    const exm_input_kind input = graph                             ? EXM_ON_GIVEN_GRAPH
                                 : exm_is_lookup(&problem->ground) ? EXM_ON_MATRIX
                                 : problem->ground.metric.mixed    ? EXM_ON_TABLE
                                                                   : EXM_ON_VECTORS;
    call own = {problem, graph, .result = result};
    const exemplar_select_options *options = &own.options;
    EXM_TRY(exm_read_select_options(&own.options, asked, input));
    EXM_SCRATCH(scratch);
    /* Its errors must name the caller's rows, and the scores' weight reads its arrays. */
    if (options->from || options->given || options->scores)
        EXM_TRY(
            exm_check_choices(options->from ? options->from->rows : exm_choices(&problem->ground),
                              input == EXM_ON_MATRIX, options));
    EXM_TRY(options->only_complete && !options->from
                ? exm_keep_complete_rows(&problem->ground, &own.options, &scratch)
                : EXEMPLAR_OK);
    if (input != EXM_ON_MATRIX && !graph && options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH &&
        !options->certify && options->time_limit == 0)
        problem->progress->advice =
            "--optimizer graph is far faster on many rows, for about the same loss";
    if (options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH && !graph)
        own.status = run_past_memory(&own);
    else
        exm_in_team(problem->setup.threads, run_call, &own);
    if (*result)
        exm_explain_result(problem, options, *result);
    return own.status;
}

exemplar_status exemplar_select(exemplar_problem *problem, const exemplar_select_options *options,
                                exemplar_result **result)
{
    if (result)
        *result = NULL;
    EXM_TRY(exm_problem_enter(problem));
    const exemplar_status status =
        exm_problem_leave(problem, select_rows(problem, NULL, options, result));
    /* The call may have failed in another process after this one had its result. */
    if (result && status != EXEMPLAR_OK && status != EXEMPLAR_ERROR_CANCELLED) {
        exemplar_result_free(*result);
        *result = NULL;
    }
    return status;
}

/* The problem of a caller's graph has rows, weights and columns, but no numbers. */
static exemplar_status select_on_graph(exemplar_problem *problem, const exemplar_graph *graph,
                                       const exemplar_options *options,
                                       const exemplar_select_options *asked,
                                       exemplar_result **result)
{
    if (!graph || !graph->offsets || !graph->neighbours || !graph->distances)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the graph, or an array, is NULL");
    if (graph->rows - 1 >= INT32_MAX || graph->columns - 1 >= INT32_MAX)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the graph must have from 1 to %d rows and columns", INT32_MAX);
    if (options->e0 && options->e0 != EXEMPLAR_E0_NONE)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a neighbour graph has no vectors, so its e0 must be none");
    exm_ground *ground = &problem->ground;
    *ground = (exm_ground){graph->rows,
                           graph->columns,
                           .all_rows = graph->rows,
                           graph->rows,
                           .metric = {.traits = exm_lookup_traits(), .finite_limit = INFINITY},
                           .whole = ground};
    problem->setup = (exm_setup){ground,
                                 .threads = exm_threads(options->threads),
                                 .ledger = &problem->own_ledger,
                                 {options->note, options->note_context}};
    problem->progress = &problem->own_progress;
    EXM_TRY(exm_progress_init(problem->progress, options));
    exm_progress_restart(problem->progress);
    EXM_TRY(exm_copy_weights(ground, options->weights));
    EXM_SCRATCH(scratch);
    exemplar_graph checked = *graph;
    EXM_TRY(exm_check_given(&checked, &problem->setup.notes, &scratch));
    EXM_TRY(select_rows(problem, &checked, asked, result));
    if (*result && (*result)->unserved > 0)
        exm_note(&problem->setup.notes,
                 "%zu of %zu rows list no exemplar, and count as just beyond their farthest "
                 "neighbour (a graph with more neighbours serves more)",
                 (*result)->unserved, graph->rows);
    exm_progress_finish(problem->progress);
    return EXEMPLAR_OK;
}

exemplar_status exemplar_select_on_graph(const exemplar_graph *graph,
                                         const exemplar_options *options,
                                         const exemplar_select_options *select_options,
                                         exemplar_result **result)
{
    if (result)
        *result = NULL;
    exemplar_options common;
    EXM_TRY(exm_read_options(&common, sizeof common, options, "exemplar_options"));
    exemplar_problem problem = {0};
    exm_ledger *outer = exm_ledger_use(&problem.own_ledger);
    const exemplar_status status =
        select_on_graph(&problem, graph, &common, select_options, result);
    exm_ground_free(&problem.ground);
    exm_ledger_use(outer);
    return status;
}
