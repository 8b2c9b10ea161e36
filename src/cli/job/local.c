/* The steps of a job whose numbers all lie in this process. Each is little more than a call of the
 * library. */
#include "cli/job/local.h"

#include "cli/base/message.h"

static bool read_here(job *work)
{
    return job_read_data(work, &work->reading);
}

static bool standardize_here(job *work)
{
    return dataset_learn_scale(&work->data, &work->scale,
                               work->numbers[SIDE_WEIGHTS].values.data) &&
           dataset_scale(&work->data, &work->scale);
}

static bool start_here(job *work)
{
    exemplar_options options = job_options(work);
    options.weights = work->numbers[SIDE_WEIGHTS].values.data;
    if ((work->model
             ? exemplar_model_problem_new(&work->problem, work->model, &work->data.numbers,
                                          &options)
             : exemplar_problem_new(&work->problem, &work->data.numbers, &options)) != EXEMPLAR_OK)
        return FAIL("%s", exemplar_error());
    /* The library has its own copy of a precomputed matrix. */
    if (job_is_precomputed(work) && !work->arguments->given[FLAG_REPORT])
        dataset_drop_numbers(&work->data);
    return true;
}

static bool evaluate_here(job *work, const exemplar_sets *sets, double *values, double *losses)
{
    return job_stop(work, exemplar_evaluate(work->problem, sets, values, losses));
}

static bool select_here(job *work, const exemplar_select_options *options, exemplar_result **result)
{
    return job_stop(work, exemplar_select(work->problem, options, result));
}

static bool preview_here(job *work, preview *some)
{
    return preview_add_all(some, &work->data, 0);
}

static bool fetch_here(job *work, const size_t *rows, size_t count, double *vectors)
{
    preview_copy_rows(&work->data, 0, rows, count, vectors);
    return true;
}

const job_steps local_steps = {read_here, standardize_here, start_here, evaluate_here, select_here,
                               NULL,      preview_here,     fetch_here};
