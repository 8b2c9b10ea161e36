/* The public entry to streams. Each call checks its input whole before it takes any, and leaves the
 * work to feed.c or answer.c. */
#include "optimize/stream/stream.h"
#include "ground/weights.h"

#include "base/abi.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <stdlib.h>

#define DEFAULT_EPSILON 0.1
#define LEAST_EPSILON 0.001

enum { DEFAULT_SAMPLE = 4096, DEFAULT_PATIENCE = 1000 };

static exemplar_status check_options(const exemplar_stream_options *own,
                                     const exemplar_options *options)
{
    if (own->k == 0 || own->k > EXM_MOST_ROWS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "k is %zu, but must be from 1 to %zu", own->k,
                        EXM_MOST_ROWS);
    if ((unsigned)own->optimizer > EXEMPLAR_STREAM_SALSA)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no stream optimizer %u",
                        (unsigned)own->optimizer);
    if (own->epsilon != 0 && !(own->epsilon >= LEAST_EPSILON && own->epsilon < 1))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "epsilon is %g, but must be from %g to below 1",
                        own->epsilon, LEAST_EPSILON);
    if (own->sample > EXM_MOST_ROWS / 2)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the sample is %zu rows, but the limit is %zu",
                        own->sample, EXM_MOST_ROWS / 2);
    if (own->optimizer != EXEMPLAR_STREAM_BEST && options->e0 == EXEMPLAR_E0_NONE)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a sieve needs an e0: its thresholds are shares of the best value, and "
                        "without e0 no value is above 0 (use the mean, or name no optimizer)");
    if (options->weights && !own->fixed_sample)
        return EXM_FAIL(
            EXEMPLAR_ERROR_ARGUMENT,
            "exemplar_options.weights are for a fixed sample (give the stream's weights "
            "with each batch)");
    return EXEMPLAR_OK;
}

static exemplar_status open_rows(const exemplar_stream *stream, const exemplar_matrix *view,
                                 const double *weights, const char *name, exm_matrix *rows,
                                 size_t position)
{
    const exm_factory *factory = &stream->factory;
    EXM_TRY(exm_matrix_open(rows, view, name));
    if (view->columns != factory->columns)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "these rows have %zu columns, but the stream has %zu",
                        view->columns, factory->columns);
    rows->numbered_from = position;
    EXM_TRY(exm_factory_check(factory, rows, name));
    return exm_check_weights(weights, view->rows, position);
}

static void add_to_sample(exemplar_stream *stream, const exm_matrix *rows, const double *weights)
{
    for (size_t row = 0; row < rows->view.rows; row++)
        exm_reservoir_offer(&stream->reservoir, rows, row, rows->numbered_from + row,
                            weights ? weights[row] : 1);
}

static exemplar_status keep_fixed_sample(exemplar_stream *stream, const double *weights)
{
    const exemplar_matrix *view = stream->options.fixed_sample;
    exm_matrix rows;
    stream->origin = EXM_GIVEN;
    stream->options.fixed_sample = NULL;
    EXM_TRY(open_rows(stream, view, weights, "the fixed sample", &rows, 0));
    EXM_TRY(exm_reservoir_init(&stream->reservoir, view->rows, view->columns, 0));
    add_to_sample(stream, &rows, weights);
    if (stream->reservoir.count == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "the fixed sample has no row with a weight above 0");
    return EXEMPLAR_OK;
}

static exemplar_status prepare(exemplar_stream *stream, size_t columns,
                               const exemplar_options *given,
                               const exemplar_stream_options *given_own)
{
    exemplar_options options;
    exemplar_stream_options *own = &stream->options;
    EXM_TRY(exm_read_options(&options, sizeof options, given, "exemplar_options"));
    EXM_TRY(exm_read_options(own, sizeof *own, given_own, "exemplar_stream_options"));
    EXM_TRY(check_options(own, &options));
    own->epsilon = own->epsilon > 0 ? own->epsilon : DEFAULT_EPSILON;
    own->patience = own->patience ? own->patience : DEFAULT_PATIENCE;
    EXM_TRY(exm_progress_init(&stream->progress, &options));
    stream->ledger.limit = options.memory_limit;
    EXM_TRY(exm_factory_init(&stream->factory, &options, columns));
    if (own->fixed_sample)
        return keep_fixed_sample(stream, options.weights);
    return exm_reservoir_init(&stream->reservoir, own->sample ? own->sample : DEFAULT_SAMPLE,
                              columns, own->seed);
}

exemplar_status exemplar_stream_new(exemplar_stream **stream, size_t columns,
                                    const exemplar_options *options,
                                    const exemplar_stream_options *stream_options)
{
    if (!stream)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the new stream is NULL");
    *stream = exm_allocate_zeros(1, sizeof **stream);
    if (!*stream)
        return EXEMPLAR_ERROR_MEMORY;
    exm_ledger *outer = exm_ledger_use(&(*stream)->ledger);
    const exemplar_status status = prepare(*stream, columns, options, stream_options);
    exm_ledger_use(outer);
    if (status != EXEMPLAR_OK) {
        exemplar_stream_free(*stream);
        *stream = NULL;
    }
    return status;
}

void exemplar_stream_free(exemplar_stream *stream)
{
    if (!stream)
        return;
    exm_sieves_free(stream->sieves);
    exm_arena_free(&stream->reservoir.arena);
    exm_factory_free(&stream->factory);
    free(stream->positions);
    free(stream);
}

const exemplar_info *exemplar_stream_info(const exemplar_stream *stream)
{
    return stream ? &stream->factory.info : NULL;
}

static exemplar_status enter(exemplar_stream *stream)
{
    if (!stream)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the stream is NULL");
    if (stream->busy)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a progress callback may not use the stream that called it");
    stream->busy = true;
    stream->entered = exm_host_seconds(&stream->factory.profile);
    exm_progress_restart(&stream->progress);
    stream->outer_ledger = exm_ledger_use(&stream->ledger);
    return EXEMPLAR_OK;
}

static exemplar_status leave(exemplar_stream *stream, exemplar_status status)
{
    if (status == EXEMPLAR_OK)
        exm_progress_finish(&stream->progress);
    stream->factory.profile.host_seconds +=
        exm_host_seconds(&stream->factory.profile) - stream->entered;
    exm_ledger_use(stream->outer_ledger);
    stream->busy = false;
    return status;
}

static exemplar_status survey(exemplar_stream *stream, const exemplar_matrix *view,
                              const double *weights)
{
    if (stream->origin == EXM_GIVEN || stream->factory.info.rows > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "a survey draws the sample, so it comes before the first push and never "
                        "with a fixed sample");
    exm_matrix rows;
    EXM_TRY(open_rows(stream, view, weights, "the stream", &rows, stream->surveyed));
    add_to_sample(stream, &rows, weights);
    stream->surveyed += view->rows;
    stream->origin = stream->surveyed > 0 ? EXM_SURVEYED : EXM_LIVE;
    return EXEMPLAR_OK;
}

exemplar_status exemplar_stream_survey(exemplar_stream *stream, const exemplar_matrix *rows,
                                       const double *weights)
{
    EXM_TRY(enter(stream));
    return leave(stream, survey(stream, rows, weights));
}

static exemplar_status push(exemplar_stream *stream, const exemplar_matrix *view,
                            const double *weights)
{
    if (stream->options.optimizer == EXEMPLAR_STREAM_SALSA && stream->options.length == 0 &&
        stream->surveyed == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "Salsa changes its thresholds at shares of the stream, so it needs the "
                        "stream's length, or a survey");
    exm_matrix rows;
    EXM_TRY(open_rows(stream, view, weights, "the stream", &rows, stream->factory.info.rows));
    if (view->rows > SIZE_MAX - 1 - stream->factory.info.rows)
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "the stream has more rows than a size_t counts");
    return exm_stream_feed(stream, &rows, weights);
}

/* A call that takes rows or, if `result` is not NULL, gives the answer. */
typedef struct {
    exemplar_stream *stream;
    const exemplar_matrix *rows;
    const double *weights;
    exemplar_result **result;
    exemplar_status status;
} call;

static void run_call(void *context)
{
    call *own = context;
    own->status = own->result ? exm_stream_answer(own->stream, own->result)
                              : push(own->stream, own->rows, own->weights);
}

static exemplar_status run_in_team(call own)
{
    /* A few rows are not worth waking the other threads. */
    const bool is_short = own.rows && own.rows->rows < EXM_BATCH_ROWS / 4;
    exm_in_team(is_short ? 1 : exm_threads(own.stream->factory.options.threads), run_call, &own);
    return own.status;
}

exemplar_status exemplar_stream_push(exemplar_stream *stream, const exemplar_matrix *rows,
                                     const double *weights)
{
    EXM_TRY(enter(stream));
    return leave(stream, run_in_team((call){stream, rows, weights}));
}

exemplar_status exemplar_stream_result(exemplar_stream *stream, exemplar_result **result)
{
    if (!result)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the result is NULL");
    *result = NULL;
    EXM_TRY(enter(stream));
    if (stream->reservoir.count == 0)
        return leave(stream, EXM_FAIL(EXEMPLAR_ERROR_DATA,
                                      "the stream has had no row yet with a weight above 0"));
    return leave(stream, run_in_team((call){stream, .result = result}));
}

exemplar_status exemplar_stream_held(exemplar_stream *stream, const size_t **positions,
                                     size_t *count)
{
    if (!positions || !count)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the place for the positions or their count is NULL");
    *count = 0;
    EXM_TRY(enter(stream));
    const exemplar_status status = exm_stream_positions(stream, count);
    *positions = stream->positions;
    return leave(stream, status);
}
