/* Runs the exact operations on a problem. Each call fills in a pass, and hands it to the back end
 * that works in double precision. */
#include "objective/problem/exact.h"

exemplar_status exm_run_exact(exemplar_problem *problem, exm_pass pass)
{
    exm_backend *backend;
    pass.all = pass.sets->members.count;
    pass.progress = problem->progress;
    EXM_TRY(exm_backend_for(problem, EXM_FORM_HOST, &backend));
    return backend->operations->exact[pass.operation](backend, &pass);
}

exemplar_status exm_exact_lower(exemplar_problem *problem, const exm_sets *sets,
                                exm_nearest *nearest)
{
    EXM_TRY(exm_run_exact(problem, (exm_pass){EXM_LOWER, sets, exm_all_rows(problem),
                                              .caps = nearest->distances, .labels = nearest->labels,
                                              .first_label = nearest->members}));
    nearest->members += sets->members.count;
    return EXEMPLAR_OK;
}

exemplar_status exm_exact_gains(exemplar_problem *problem, const exm_caps *caps, const size_t *rows,
                                size_t count, exm_row_list near, double *gains, double *distances)
{
    const exm_sets sets = exm_sets_of_rows(&problem->ground, rows, count);
    exm_total totals[EXM_EXACT_BATCH] = {{0}};
    EXM_TRY(
        exm_run_exact(problem, (exm_pass){EXM_GAINS, &sets, near, distances, .caps = caps->values,
                                          .totals = totals, .total_count = count}));
    for (size_t m = 0; m < count; m++)
        gains[m] = total_value(totals[m]) / problem->ground.total_weight;
    return EXEMPLAR_OK;
}
