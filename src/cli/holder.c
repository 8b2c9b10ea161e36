/* This process holds all the numbers. */
#include "cli/holder.h"

#include "cli/message.h"

bool holder_read(job *work)
{
    return job_read_data(work, &work->arguments->reading);
}

bool holder_standardize(job *work)
{
    return scaling_learn(&work->scale, &work->data.numbers, work->weights.kept.data) &&
           dataset_scale(&work->data, &work->scale);
}

bool holder_start(job *work)
{
    exemplar_options options = job_options(work);
    options.weights = work->weights.kept.data;
    if (exemplar_problem_new(&work->problem, &work->data.numbers, &options) != EXEMPLAR_OK)
        return FAIL("%s", exemplar_error());
    /* The library has its own copy of a precomputed matrix. */
    if (job_is_precomputed(work) && !work->arguments->given[FLAG_REPORT])
        dataset_drop_numbers(&work->data);
    return true;
}

bool holder_evaluate(job *work, const exemplar_sets *sets, double *values, double *losses)
{
    return job_stop(work, exemplar_evaluate(work->problem, sets, values, losses));
}

bool holder_select(job *work, const exemplar_select_options *options, exemplar_result **result)
{
    return job_stop(work, exemplar_select(work->problem, options, result));
}

bool holder_complete(job *work, exemplar_result *result)
{
    (void)work;
    (void)result;
    return true;
}

bool holder_glimpse(job *work, const size_t *exemplars, size_t count, glimpse *some,
                    double *vectors)
{
    const exemplar_matrix *all = &work->data.numbers;
    for (size_t i = 0; i < count * all->columns; i++)
        vectors[i] = table_at(all, exemplars[i / all->columns], i % all->columns);
    return glimpse_add(some, all, 0);
}
