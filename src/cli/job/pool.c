/* A pool is a job of its own, whose DATA is the pool's file. So whatever names or writes the rows
 * of a job serves it too. */
#include "cli/job/pool.h"

#include "cli/base/message.h"
#include "cli/options/outputs.h"
#include "cli/read/files.h"

#include <string.h>

/* The job comes first, so that freeing it frees both. */
typedef struct {
    job work;
    arguments arguments;
} pool_job;

static void describe_pool(const job *work, const char *path, pool_job *pool)
{
    arguments *own = &pool->arguments;
    read_options *options = &pool->work.reading;
    const bool selects = own->command == SELECT;
    *options = job_options_beside(work);
    options->is_pool = selects;
    options->drop_incomplete = selects && own->given[FLAG_DROP];
    options->keep_records = own->given[FLAG_OUTPUT] != NULL;
    options->keep_numbers = own->reading.keep_numbers;
    options->threads = own->reading.threads;
    if (own->paths.count > 1 || strcmp(file_at(&own->paths, 0), path) != 0) {
        options->paths = &own->paths;
        options->shared_path = files_shared_path((char *const[]){(char *)path}, 1);
    }
    for (row_side side = 0; side < SIDE_GROUPS; side++) {
        const char *file = side_table[side].of_candidates ? side_file(own, side) : NULL;
        options->side_names[side] = own->reading.pool_sides[side];
        options->shows_records |= file != NULL;
        options->is_pool |= file != NULL;
        pool->work.numbers[side] = (row_weights){file, path, side, options->side_names[side]};
    }
    /* What is learnt of DATA is not learnt of the pool. */
    own->data = path;
    own->given[FLAG_FROM] = own->given[FLAG_SAVE] = own->given[FLAG_REPORT] = NULL;
}

static bool read_pool(job *work, const char *path)
{
    pool_job *pool = allocate_zeros(1, sizeof *pool);
    if (!pool)
        return false;
    *pool = (pool_job){{&pool->arguments}, *work->arguments};
    pool->arguments.paths = (array){0};
    job *own = work->pool = &pool->work;
    if (!files_add(&pool->arguments.paths, path))
        return false;
    describe_pool(work, path, pool);
    return check_outputs(own->arguments) && job_read_data(own, &own->reading) &&
           job_finish_sides(own) && job_match_vectors(work, path, &own->data) &&
           check_fit(own->arguments, &own->data.columns);
}

bool job_read_members(job *work)
{
    const char *path = pool_path(work->arguments), *given = work->arguments->given[FLAG_GIVEN];
    return (!path || read_pool(work, path)) &&
           (!given || job_read_vectors(work, given, &work->given));
}

bool job_fetch_candidates(job *work, const size_t *rows, size_t count, double *vectors)
{
    if (work->pool)
        preview_copy_rows(&work->pool->data, 0, rows, count, vectors);
    return work->pool || work->steps->fetch(work, rows, count, vectors);
}
