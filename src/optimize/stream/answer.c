/* A stream's answer so far. It is a selection whose members are the rows that the stream holds, and
 * whose sums run over the sample as it is now. */
#include "base/memory.h"
#include "base/sizes.h"
#include "objective/problem/new_problem.h"
#include "objective/result.h"
#include "optimize/pairs/source.h"
#include "optimize/pairs/stages.h"
#include "optimize/search/greedy.h"
#include "optimize/search/swaps.h"
#include "optimize/stream/stream.h"
#include "shortcuts/choice.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    exemplar_stream *stream;
    exm_sieves *fresh;     /* if the stream's own is not on the present sample */
    const exm_sieve *best; /* the best sieve, or NULL */
    bool searches;

    /* Members are numbered: first the sample's rows, then these, by position. */
    const exm_held **held;
    size_t held_count;
    size_t *numbers; /* 0, 1, 2 and so on */
    double *vectors;
    exemplar_matrix e0;
    exemplar_problem *whole, *sample;

    exm_pool pool;
    exm_shortcut *shortcut;
    size_t *rows, count, swaps;
    exm_arena arena;
} answer;

static exemplar_status gather(answer *work)
{
    const exm_reservoir *reservoir = &work->stream->reservoir;
    const size_t bytes = reservoir->columns * sizeof(double);
    const exm_sieves *sieves = work->fresh ? work->fresh : work->stream->sieves;
    work->held =
        exm_held_list(work->searches ? sieves : NULL, work->best, &work->held_count, &work->arena);
    EXM_TRY(work->arena.status);
    const size_t all = reservoir->count + work->held_count;
    work->vectors = exm_take(&work->arena, all, bytes);
    work->numbers = exm_take(&work->arena, all, sizeof(size_t));
    work->rows = exm_take(&work->arena, all, sizeof(size_t));
    EXM_TRY(work->arena.status);
    memcpy(work->vectors, reservoir->vectors, reservoir->count * bytes);
    for (size_t j = 0; j < work->held_count; j++) {
        const size_t number = reservoir->count + j;
        memcpy(work->vectors + number * reservoir->columns, work->held[j]->vector, bytes);
        /* A sieve's rows are in the stream's order too. */
        if (work->best && work->count < work->best->count &&
            work->best->members[work->count] == work->held[j])
            work->rows[work->count++] = number;
    }
    for (size_t j = 0; j < all; j++)
        work->numbers[j] = j;
    return EXEMPLAR_OK;
}

static exemplar_status prepare(answer *work)
{
    exemplar_stream *stream = work->stream;
    const exm_reservoir *reservoir = &stream->reservoir;
    const bool published = stream->options.optimizer != EXEMPLAR_STREAM_BEST;
    work->searches = !published || stream->options.refine;
    if (published && stream->origin == EXM_LIVE)
        EXM_TRY(exm_stream_sieves(stream, &work->fresh));
    if (work->fresh || stream->sieves)
        work->best = exm_sieves_best(work->fresh ? work->fresh : stream->sieves);
    EXM_TRY(gather(work));
    if (work->fresh)
        exm_problem_yield_memory(work->fresh->gains.problem);
    exemplar_matrix members = exm_reservoir_matrix(reservoir);
    members.data = work->vectors;
    members.rows += work->held_count;
    EXM_TRY(exm_stream_e0(stream, stream->factory.e0, &work->e0));
    EXM_TRY(exm_factory_problem(&stream->factory, &members, NULL, &work->e0, &work->whole));
    work->whole->progress = &stream->progress;
    exm_problem_yield_memory(work->whole);
    return exm_problem_sample(&work->sample, work->whole, work->numbers, reservoir->weights,
                              reservoir->count);
}

/* Greedy up to k, and then swaps, on the loss alone. What it has reached stays in work->rows. */
static exemplar_status improve(answer *work, exm_solution *solution)
{
    const exemplar_stream *stream = work->stream;
    const size_t barred = stream->origin == EXM_GIVEN ? stream->reservoir.count : 0;
    const size_t allowed = work->whole->ground.rows - barred;
    const exemplar_select_options choice = {.k = min_size(stream->options.k, allowed),
                                            .candidates = work->numbers + barred,
                                            .candidate_count = allowed};
    if (allowed == 0)
        return EXEMPLAR_OK;

    EXM_TRY(exm_pool_init(&work->pool, &work->whole->ground, &choice, work->whole->setup.threads,
                          &work->arena));
    EXM_TRY(exm_solution_init(solution, work->sample, choice.k, NULL, 0));
    solution->e0 = NULL;
    const bool from_sieve = stream->options.optimizer != EXEMPLAR_STREAM_BEST;
    for (size_t j = 0; from_sieve && j < work->count; j++)
        EXM_TRY(exm_solution_add(solution, work->rows[j]));
    exm_progress_phase(work->sample->progress, 0.3);
    EXM_TRY(exm_shortcut_open(work->sample, &work->pool, INFINITY, &work->shortcut));
    exm_progress_phase(work->sample->progress, 0.5);
    exm_pairs source;
    EXM_TRY(exm_pairs_init(&source, solution, &work->pool, (exm_limit){choice.k}, work->shortcut,
                           &work->arena));
    source.base.expected_gains = EXM_SWAP_PASSES * (double)allowed;
    exemplar_status status = exm_fill(&source.base);
    /* If it is cancelled early, the sieve's answer is the better one. */
    if (status != EXEMPLAR_OK && source.picks.count < work->count)
        return status;
    exm_progress_phase(work->sample->progress, 1);
    if (status == EXEMPLAR_OK && solution->loss > 0)
        status = exm_swap_all(&source.base);
    for (work->count = 0; work->count < source.picks.count; work->count++)
        work->rows[work->count] = source.picks.candidates[work->count];
    work->swaps = source.picks.swaps;
    return status;
}

/* Turns a selection's result into the stream's. */
static exemplar_status translate(answer *work, exemplar_result *result)
{
    const exemplar_stream *stream = work->stream;
    const exm_reservoir *reservoir = &stream->reservoir;
    const size_t columns = reservoir->columns;
    double *vectors = exm_allocate(result->count, columns * sizeof(double));
    if (!vectors)
        return EXEMPLAR_ERROR_MEMORY;
    const exm_ground *sample = &work->sample->ground;
    const double weight =
        total_value(stream->origin == EXM_GIVEN ? stream->weight : reservoir->weight);
    const double factor = ldexp(weight / sample->total_weight, sample->weight_exponent);
    for (size_t j = 0; j < result->count; j++) {
        const size_t number = result->rows[j];
        memcpy(vectors + j * columns, work->vectors + number * columns, columns * sizeof(double));
        ((size_t *)result->rows)[j] = number < reservoir->count
                                          ? reservoir->positions[number]
                                          : work->held[number - reservoir->count]->position;
        ((double *)result->sizes)[j] *= factor;
    }
    free((void *)result->labels);
    result->labels = NULL;
    result->value = result->count > 0 ? result->value : 0;
    result->swaps = work->swaps;
    result->vectors = (exemplar_matrix){vectors, EXEMPLAR_FP64, result->count, columns, 0, 0};
    result->e0 = work->e0;
    work->e0.data = NULL;
    result->estimated = !exm_stream_holds_all(stream);
    return EXEMPLAR_OK;
}

/* It takes little time, and is not cancelled. */
static exemplar_status finish(answer *work, exemplar_result **result)
{
    exm_progress silent = {0};
    exm_solution solution;
    work->sample->progress = &silent;
    exemplar_status status =
        exm_solution_init(&solution, work->sample, work->count, work->rows, work->count);
    if (status == EXEMPLAR_OK)
        status = exm_result_of(&solution, result);
    if (status == EXEMPLAR_OK && (status = translate(work, *result)) != EXEMPLAR_OK) {
        exemplar_result_free(*result);
        *result = NULL;
    }
    exm_solution_free(&solution);
    work->sample->progress = NULL;
    return status;
}

exemplar_status exm_stream_answer(exemplar_stream *stream, exemplar_result **result)
{
    answer work = {.stream = stream};
    exm_solution solution = {0};
    exemplar_status status = prepare(&work);
    const bool prepared = status == EXEMPLAR_OK;
    if (prepared && work.searches)
        status = improve(&work, &solution);
    exm_shortcut_drop(&work.shortcut);
    exm_solution_free(&solution);
    if (status == EXEMPLAR_OK || (status == EXEMPLAR_ERROR_CANCELLED && prepared && work.count)) {
        const exemplar_status finished = finish(&work, result);
        status = finished == EXEMPLAR_OK ? status : finished;
    }
    exemplar_problem_free(work.sample);
    exemplar_problem_free(work.whole);
    exm_sieves_free(work.fresh);
    exm_arena_free(&work.arena);
    free((void *)work.e0.data);
    return status;
}
