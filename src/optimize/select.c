/* The public entry to selection. */
#include "core/abi.h"
#include "optimize/greedy.h"

static exemplar_status check_options(const exemplar_select_options *options, size_t rows)
{
    if (options->k == 0 || options->k > rows)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "k is %zu, but must be from 1 to %zu, the number of rows", options->k,
                        rows);
    if ((unsigned)options->optimizer > EXEMPLAR_OPTIMIZER_GREEDY)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no optimizer %u",
                        (unsigned)options->optimizer);
    if (options->reserved != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED, "exemplar_select_options.reserved must be 0");
    return EXEMPLAR_OK;
}

static exemplar_status select_rows(exemplar_problem *problem, const exemplar_select_options *given,
                                   exemplar_result **result)
{
    exemplar_select_options options;
    EXM_TRY(exm_read_options(&options, sizeof options, given, "exemplar_select_options"));
    EXM_TRY(check_options(&options, problem->ground.rows));
    exm_solution solution;
    exemplar_status status = exm_solution_init(&solution, problem, options.k);
    if (status == EXEMPLAR_OK)
        status = exm_greedy(&solution, options.k, options.optimizer == EXEMPLAR_OPTIMIZER_LAZY);
    if (status == EXEMPLAR_OK ||
        (status == EXEMPLAR_ERROR_CANCELLED && solution.nearest.members > 0)) {
        const exemplar_status finished = exm_solution_finish(&solution, result);
        status = finished == EXEMPLAR_OK ? status : finished;
    }
    exm_solution_free(&solution);
    return status;
}

exemplar_status exemplar_select(exemplar_problem *problem, const exemplar_select_options *options,
                                exemplar_result **result)
{
    if (!result)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the result is NULL");
    *result = NULL;
    EXM_TRY(exm_problem_enter(problem));
    return exm_problem_leave(problem, select_rows(problem, options, result));
}
