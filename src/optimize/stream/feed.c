/* Takes a stream's rows to its sample and its sieves.
 *
 * Sieves need a sample that stays fixed. Without a survey, the first rows wait until they fill one.
 * The reservoir then goes on, and replaces it each time the stream has grown by half. That happens
 * at fixed rows, so it does not depend on the batches. */
#include "base/memory.h"
#include "base/sizes.h"
#include "metric/encoding.h"
#include "optimize/stream/stream.h"

#include <stdlib.h>
#include <string.h>

/* Distances are computed between two reports, so that a cancelled call never leaves a row half
 * done. */
static exemplar_status report(exemplar_stream *stream, size_t done, size_t all)
{
    return exm_progress_report(&stream->progress, (double)done / (double)all);
}

static exemplar_status sieve_sample(exemplar_stream *stream, exm_sieves *sieves)
{
    const exemplar_matrix view = exm_reservoir_matrix(&stream->reservoir);
    exm_matrix rows;
    EXM_TRY(exm_matrix_open(&rows, &view, "the sample"));
    for (size_t first = 0, count; first < view.rows; first += count) {
        count = view.rows - first;
        EXM_TRY(report(stream, 0, 1));
        EXM_TRY(exm_sieves_load(sieves, &rows, first, &count));
        for (size_t j = 0; j < count; j++)
            EXM_TRY(exm_sieves_offer(sieves, j, stream->reservoir.positions[first + j]));
    }
    return EXEMPLAR_OK;
}

/* Places, bits and mixed rows have no running mean, so theirs is that of the sample. */
static exemplar_status find_mean(const exemplar_stream *stream, double *mean)
{
    const exm_metric *metric = &stream->factory.metric;
    if (!exm_is(metric->traits, EXM_ENCODED)) {
        exm_reservoir_mean(&stream->reservoir, mean);
        return EXEMPLAR_OK;
    }
    const exemplar_matrix view = exm_reservoir_matrix(&stream->reservoir);
    exm_matrix sample;
    EXM_TRY(exm_matrix_open(&sample, &view, "the sample"));
    return exm_mean_input(metric, &sample, stream->reservoir.weights, NULL, mean);
}

exemplar_status exm_stream_e0(const exemplar_stream *stream, exemplar_e0 kind, exemplar_matrix *e0)
{
    const exm_factory *factory = &stream->factory;
    *e0 = (exemplar_matrix){NULL, EXEMPLAR_FP64, 0, factory->columns, 0, 0};
    if (kind == EXEMPLAR_E0_NONE)
        return EXEMPLAR_OK;
    double *vector = exm_allocate(factory->columns, sizeof *vector);
    if (!vector)
        return EXEMPLAR_ERROR_MEMORY;
    exemplar_status status = EXEMPLAR_OK;
    if (kind == EXEMPLAR_E0_MEAN)
        status = find_mean(stream, vector);
    else
        memcpy(vector, factory->e0_vector, factory->columns * sizeof *vector);
    if (status != EXEMPLAR_OK) {
        free(vector);
        return status;
    }
    e0->data = vector;
    e0->rows = 1;
    return EXEMPLAR_OK;
}

exemplar_status exm_stream_sieves(exemplar_stream *stream, exm_sieves **sieves)
{
    const exemplar_stream_options *options = &stream->options;
    const exm_reservoir *reservoir = &stream->reservoir;
    const exemplar_matrix sample = exm_reservoir_matrix(reservoir);
    /* The default's sieve only gathers candidates, and gathers the best with e0 at the mean. */
    const bool own = options->optimizer == EXEMPLAR_STREAM_BEST;
    const exm_rules rules = {own ? EXEMPLAR_STREAM_SIEVE_PLUS : options->optimizer,
                             options->k,
                             options->length ? options->length : stream->surveyed,
                             options->patience,
                             options->epsilon,
                             0};
    exemplar_matrix e0;
    exemplar_problem *problem;
    *sieves = NULL;
    EXM_TRY(exm_stream_e0(stream, own ? EXEMPLAR_E0_MEAN : stream->factory.e0, &e0));
    const exemplar_status status =
        exm_factory_problem(&stream->factory, &sample, reservoir->weights, &e0, &problem);
    free((void *)e0.data);
    EXM_TRY(status);
    EXM_TRY(exm_sieves_new(sieves, problem, rules, stream->sieves));
    return stream->origin == EXM_LIVE && !stream->sieves ? sieve_sample(stream, *sieves)
                                                         : EXEMPLAR_OK;
}

static exemplar_status resample(exemplar_stream *stream)
{
    const size_t seen = stream->factory.info.rows;
    exm_sieves *sieves;
    const exemplar_status status = exm_stream_sieves(stream, &sieves);
    exm_sieves_free(status == EXEMPLAR_OK ? stream->sieves : sieves);
    EXM_TRY(status);
    stream->sieves = sieves;
    stream->next_resample = stream->origin == EXM_LIVE ? plus(seen, seen / 2 + 1) : SIZE_MAX;
    return EXEMPLAR_OK;
}

static bool needs_sieves(const exemplar_stream *stream)
{
    if (stream->origin == EXM_LIVE)
        return stream->reservoir.count == stream->reservoir.capacity;
    return stream->reservoir.count > 0 &&
           !(stream->options.optimizer == EXEMPLAR_STREAM_BEST && exm_stream_holds_all(stream));
}

/* Counts the row, and returns its position. */
static size_t take(exemplar_stream *stream, const exm_matrix *rows, size_t row,
                   const double *weights)
{
    const size_t position = stream->factory.info.rows++;
    const double weight = weights ? weights[row] : 1;
    total_add(&stream->weight, weight);
    if (stream->origin == EXM_LIVE)
        exm_reservoir_offer(&stream->reservoir, rows, row, position, weight);
    return position;
}

exemplar_status exm_stream_feed(exemplar_stream *stream, const exm_matrix *rows,
                                const double *weights)
{
    const size_t all = rows->view.rows, *seen = &stream->factory.info.rows;
    size_t first = 0;
    for (; first < all && !needs_sieves(stream); first++)
        take(stream, rows, first, weights);
    for (size_t count; first < all; first += count) {
        EXM_TRY(report(stream, first, all));
        if (*seen >= stream->next_resample)
            EXM_TRY(resample(stream));
        count = min_size(all - first, stream->next_resample - *seen);
        EXM_TRY(exm_sieves_load(stream->sieves, rows, first, &count));
        for (size_t j = 0; j < count; j++)
            EXM_TRY(exm_sieves_offer(stream->sieves, j, take(stream, rows, first + j, weights)));
    }
    return EXEMPLAR_OK;
}
